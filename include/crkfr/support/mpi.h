// The few collective operations that the program needs, over all ranks.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace crkfr::mpi {

/// Starts MPI and p4est. They run while the result lives.
std::shared_ptr<void> start(int &argc, char **&argv);
[[noreturn]] void abort(int exit_code);

int rank();
int size();
inline bool is_root() { return rank() == 0; }
/// Where a rank's part begins when `total` items are shared equally. The first ranks take what is left over.
inline long start_of_share(long total, int of_rank) {
  return total / size() * of_rank + std::min<long>(total % size(), of_rank);
}
/// The rank whose part has an item.
inline int owner_of_item(long total, long item) {
  const long each = total / size(), n_longer = total % size();
  return static_cast<int>(item < n_longer * (each + 1) ? item / (each + 1) : (item - n_longer) / each);
}
/// How many ranks share this one's memory.
int ranks_on_this_machine();

std::vector<double> sum(std::vector<double> values);
std::vector<double> max(std::vector<double> values);
inline double sum(double value) { return sum(std::vector<double>{value})[0]; }
inline double max(double value) { return max(std::vector<double>{value})[0]; }
inline bool any(bool condition) { return max(condition ? 1. : 0.) > 0; }
/// The sum over the ranks before this one.
long sum_before(long value);

struct MaximaAndSums {
  std::array<double, 20> maxima = {};
  std::array<double, 9> sums = {};
};
/// Replaces numbers by their maxima and others by their sums, in one round.
void reduce(MaximaAndSums &values);
void reduce(std::initializer_list<double *> maxima, std::initializer_list<double *> sums);

void broadcast(std::string &bytes, int from = 0);
/// Gives all ranks the root's plain values.
template <class T>
void broadcast_list(std::vector<T> &values) {
  std::string bytes(reinterpret_cast<const char *>(values.data()), values.size() * sizeof(T));
  broadcast(bytes);
  values.resize(bytes.size() / sizeof(T));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(values.data()));
}
/// The text of the first rank whose text is not empty.
std::string first_nonempty(std::string text);

/// Runs `action`, in which ranks must not wait for each other. If it throws a Failure on any rank,
/// all throw the first of these, so that none is left waiting.
void collectively(const std::function<void()> &action);
/// The same, with the root alone acting.
void on_root(const std::function<void()> &action);

/// Returns when all ranks have called it. Unlike in the other functions, those that wait leave their cores idle.
void sleep_until_all_arrive();

std::vector<char> gather_bytes(const void *data, std::size_t size);
/// deal.II counts a message's bytes in an int, so long ones go in several rounds.
std::map<unsigned, std::vector<char>> exchange_bytes(const std::map<unsigned, std::vector<char>> &outgoing,
                                                     std::size_t bytes_per_round = 1 << 28);

template <class T>
std::vector<T> from_bytes(const std::vector<char> &bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
  return values;
}

/// Every rank's value, on every rank.
template <class T>
std::vector<T> gather(const T &value) {
  return from_bytes<T>(gather_bytes(&value, sizeof(T)));
}

/// All ranks' lists, one after the other, on every rank.
template <class T>
std::vector<T> gather_lists(std::vector<T> own) {
  const std::vector<std::size_t> lengths = gather(own.size());
  own.resize(*std::max_element(lengths.begin(), lengths.end()));
  const std::vector<T> padded = from_bytes<T>(gather_bytes(own.data(), own.size() * sizeof(T)));
  std::vector<T> all;
  for (std::size_t from = 0; from < lengths.size(); ++from)
    std::copy_n(padded.begin() + from * own.size(), lengths[from], std::back_inserter(all));
  return all;
}

/// Lists of plain values, by the rank that they go to or come from.
template <class T>
using Parcels = std::map<int, std::vector<T>>;

/// Delivers parcels to ranks that need not expect them.
template <class T>
Parcels<T> exchange(Parcels<T> outgoing) {
  Parcels<T> incoming;
  incoming.insert(outgoing.extract(rank()));
  if (size() == 1) return incoming;
  std::map<unsigned, std::vector<char>> bytes;
  for (const auto &[to, values] : outgoing) {
    const auto *first = reinterpret_cast<const char *>(values.data());
    bytes[to].assign(first, first + values.size() * sizeof(T));
  }
  for (const auto &[from, received] : exchange_bytes(bytes)) incoming[static_cast<int>(from)] = from_bytes<T>(received);
  return incoming;
}

/// The parcels one after the other, in the order of the ranks.
template <class T>
std::vector<T> joined(const Parcels<T> &parcels) {
  std::vector<T> all;
  for (const auto &[rank, part] : parcels) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// Messages between neighbours, whose buffers stay in place until `finish`. One may be shorter than the room for it.
class Channel {
 public:
  Channel();
  ~Channel();
  Channel(const Channel &) = delete;
  Channel &operator=(const Channel &) = delete;

  void add_send(int to, const void *data, std::size_t n_doubles);
  void add_receive(int from, void *data, std::size_t n_doubles);
  void start();
  void finish();

 private:
  struct Requests;
  std::unique_ptr<Requests> requests;
};

}  // namespace crkfr::mpi
