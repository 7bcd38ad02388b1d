// parameter_handler FILE [SECTION KEY]...: has deal.II parse a file with these keys, and prints their values.
#include <deal.II/base/parameter_handler.h>

#include <iostream>

int main(int argc, char **argv) try {
  dealii::ParameterHandler handler;
  const auto for_each_key = [&](const auto &action) {
    for (int i = 2; i + 1 < argc; i += 2) {
      if (*argv[i] != '\0') handler.enter_subsection(argv[i]);
      action(argv[i + 1]);
      if (*argv[i] != '\0') handler.leave_subsection();
    }
  };
  for_each_key([&](const char *key) { handler.declare_entry(key, "not set"); });
  handler.parse_input(argv[1]);
  for_each_key([&](const char *key) { std::cout << handler.get(key) << '\n'; });
  return 0;
} catch (const std::exception &failure) {
  std::cerr << failure.what();
  return 1;
}
