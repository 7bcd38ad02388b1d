// exchange BYTES BYTES_PER_ROUND: each rank sends each later one a message of about that length, and
// checks those that it gets.
#include <string>

#include "crkfr/support/mpi.h"

namespace {

std::vector<char> message(std::size_t length, int from, int to) {
  std::vector<char> bytes(length / (to - from));
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(i % 101 + from + 3 * to);
  return bytes;
}

}  // namespace

int main(int argc, char **argv) try {
  namespace mpi = crkfr::mpi;
  const std::vector<std::string> arguments(argv, argv + argc);
  const auto session = mpi::start(argc, argv);
  const std::size_t length = std::stoul(arguments.at(1));
  std::map<unsigned, std::vector<char>> outgoing;
  for (int to = mpi::rank() + 1; to < mpi::size(); ++to) outgoing[to] = message(length, mpi::rank(), to);
  const auto incoming = mpi::exchange_bytes(outgoing, std::stoul(arguments.at(2)));
  bool right = static_cast<int>(incoming.size()) == mpi::rank();
  for (const auto &[from, bytes] : incoming)
    right = right && bytes == message(length, static_cast<int>(from), mpi::rank());
  return mpi::any(!right) ? 1 : 0;
} catch (const std::exception &) {
  return 2;
}
