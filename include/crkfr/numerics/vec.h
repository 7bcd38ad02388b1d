// Small vectors of fixed size, for states and velocities.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace crkfr {

template <class Action, int... i>
void for_each_index(const Action &action, std::integer_sequence<int, i...>) {
  (action(std::integral_constant<int, i>()), ...);
}

/// Calls `action` with 0 to n − 1, as constants that are known when compiling.
template <int n, class Action>
void for_each_index(const Action &action) {
  for_each_index(action, std::make_integer_sequence<int, n>());
}

/// A longer vector cannot stay in registers, and expanding its operations would only take minutes to compile.
constexpr int longest_expanded = 24;

/// The same for an action that takes an `int`. It is a loop if n is large.
template <int n, class Action>
void for_each_place(const Action &action) {
  if constexpr (n > longest_expanded) {
    _Pragma("GCC unroll 4") for (int i = 0; i < n; ++i) action(i);
  } else {
    for_each_index<n>(action);
  }
}

/// All operations of a short vector are expanded when compiling, and even copies go entry by entry. Compilers then keep
/// a vector in registers. Copied as a block, it would pass through memory in halves, which stalls.
template <class T, int n>
struct Vec {
  Vec() = default;
  ~Vec() = default;
  Vec(const std::array<T, n> &values) : Vec([&](int i) { return values[i]; }, Indices()) {}
  Vec(const Vec &other) : Vec(other.entries) {}

  Vec &operator=(const Vec &other) {
    set_part(0, other);
    return *this;
  }

  /// The vector with the entries `entry(i)`.
  template <class Entry>
  static Vec from(const Entry &entry) {
    return Vec(entry, Indices());
  }

  static Vec zero() {
    return from([](int) { return T(0.); });
  }

  T &operator[](int i) { return entries[i]; }
  const T &operator[](int i) const { return entries[i]; }

  /// The m entries from `first` on.
  template <int m>
  Vec<T, m> part(int first) const {
    return Vec<T, m>::from([&](int i) { return entries[first + i]; });
  }

  template <int m>
  void set_part(int first, const Vec<T, m> &values) {
    for_each_place<m>([&](int i) { entries[first + i] = values[i]; });
  }

  friend Vec operator+(const Vec &a, const Vec &b) {
    return from([&](int i) -> T { return a[i] + b[i]; });
  }

  friend Vec operator-(const Vec &a, const Vec &b) {
    return from([&](int i) -> T { return a[i] - b[i]; });
  }

  friend Vec operator*(const T &factor, const Vec &a) {
    return from([&](int i) -> T { return factor * a[i]; });
  }

  void operator+=(const Vec &b) { *this = *this + b; }
  void operator-=(const Vec &b) { *this = *this - b; }
  /// A shorter vector goes to the first entries.
  template <int m, class = std::enable_if_t<(m < n)>>
  void operator+=(const Vec<T, m> &b) {
    set_part(0, part<m>(0) + b);
  }
  template <int m, class = std::enable_if_t<(m < n)>>
  void operator-=(const Vec<T, m> &b) {
    set_part(0, part<m>(0) - b);
  }

  std::array<T, n> entries;

 private:
  struct Loop {};
  using Indices = std::conditional_t<(n > longest_expanded), Loop, std::make_integer_sequence<int, n>>;

  template <class Entry>
  Vec(const Entry &entry, Loop) {
    for_each_place<n>([&](int i) { entries[i] = entry(i); });
  }

  template <class Entry, int... i>
  Vec(const Entry &entry, std::integer_sequence<int, i...>) : entries{entry(i)...} {}
};

/// The first m entries, or all of them and then zeros.
template <int m, class T, int n>
std::conditional_t<m == n, const Vec<T, n> &, Vec<T, m>> resized(const Vec<T, n> &values) {
  if constexpr (m == n)
    return values;
  else
    return Vec<T, m>::from([&](int i) { return i < n ? values[std::min(i, n - 1)] : T(0.); });
}

template <class T, int n>
T dot(const Vec<T, n> &a, const Vec<T, n> &b) {
  T sum = a[0] * b[0];
  for_each_place<n - 1>([&](int i) { sum += a[i + 1] * b[i + 1]; });
  return sum;
}

template <class T>
Vec<T, 3> cross(const Vec<T, 3> &a, const Vec<T, 3> &b) {
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

/// {q} of the method, for numbers and vectors.
template <class T>
T mean(const T &a, const T &b) {
  return 0.5 * (a + b);
}

template <class T, int n>
Vec<T, n> convert(const Vec<double, n> &values) {
  return Vec<T, n>::from([&](int i) { return T(values[i]); });
}

/// Views consecutive numbers as vectors: the kernels' view of the solver's untyped arrays.
template <int n, class T>
Vec<T, n> *as_vectors(T *values) {
  return reinterpret_cast<Vec<T, n> *>(values);
}

template <int n, class T>
const Vec<T, n> *as_vectors(const T *values) {
  return reinterpret_cast<const Vec<T, n> *>(values);
}

}  // namespace crkfr
