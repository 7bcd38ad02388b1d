// Gets compiled code into every rank.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace crkfr {

/// How compiling speaks to the user.
struct Notices {
  using Say = std::function<void(const std::string &)>;
  Say line = [](const std::string &) {}, warning = line;
};

/// Each source is that of a library with one function, `crkfr_entry`, whose address this returns. The root finds the
/// libraries in the cache or compiles them, and sends them to all. They stay until the program ends. Collective.
std::vector<void *> load_functions(const std::vector<std::string> &sources, const Notices &notices);

}  // namespace crkfr
