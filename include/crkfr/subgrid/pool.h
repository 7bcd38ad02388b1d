// Objects that are lent out under a number. The one that came back last is lent first, as it is still in the cache.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace crkfr {

template <class T>
class Pool {
 public:
  Pool(std::size_t count, std::function<T()> maker) : n_numbers(count), make(std::move(maker)) {}

  /// Lends one unless the number has one.
  T &operator[](std::size_t number) {
    if (number < lent.size() && lent[number]) return *lent[number];
    lent.resize(n_numbers);
    if (idle.empty()) idle.push_back(std::make_unique<T>(make()));
    lent[number] = std::move(idle.back());
    idle.pop_back();
    return *lent[number];
  }

  void take_back(std::size_t number) {
    if (number < lent.size() && lent[number]) idle.push_back(std::move(lent[number]));
  }
  bool is_unused() const { return lent.empty(); }

 private:
  std::size_t n_numbers;
  std::function<T()> make;
  std::vector<std::unique_ptr<T>> lent, idle;
};

}  // namespace crkfr
