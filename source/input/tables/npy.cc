#include "crkfr/input/tables/npy.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace crkfr {
namespace {

/// The text that follows a key of the header's dictionary, up to one of the `ends`.
std::string entry(const std::string &header, const std::string &key, const char *ends) {
  const std::size_t at = header.find("'" + key + "'"), colon = header.find(':', at);
  const std::size_t end = colon == std::string::npos ? colon : header.find_first_of(ends, colon);
  if (end == std::string::npos) throw bad_input("its header has no '" + key + "'.");
  return trimmed(header.substr(colon + 1, end - colon - 1));
}

template <class T>
double number_at(const char *bytes) {
  T value = 0;
  std::memcpy(&value, bytes, sizeof(T));
  return static_cast<double>(value);
}

/// IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
double half_at(const char *bytes) {
  const auto bits = static_cast<int>(number_at<std::uint16_t>(bytes));
  const int exponent = bits >> 10 & 31, fraction = bits & 1023;
  if (exponent == 31) return NAN;
  const double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15 == 1 ? -size : size;
}

struct Type {
  /// NumPy's letter for the kind, which the size follows in a header.
  char kind;
  std::size_t size;
  double (*read)(const char *);
};

/// As in NumPy, the widest is this machine's long double.
constexpr std::array<Type, 13> types = {{{'f', 2, half_at},
                                         {'f', 4, number_at<float>},
                                         {'f', 8, number_at<double>},
                                         {'f', sizeof(long double), number_at<long double>},
                                         {'i', 1, number_at<std::int8_t>},
                                         {'i', 2, number_at<std::int16_t>},
                                         {'i', 4, number_at<std::int32_t>},
                                         {'i', 8, number_at<std::int64_t>},
                                         {'u', 1, number_at<std::uint8_t>},
                                         {'u', 2, number_at<std::uint16_t>},
                                         {'u', 4, number_at<std::uint32_t>},
                                         {'u', 8, number_at<std::uint64_t>},
                                         {'b', 1, number_at<std::uint8_t>}}};

struct Format {
  /// From a code such as `<f8`.
  explicit Format(const std::string &code) : is_big_endian(starts_with(code, ">")) {
    const std::string name = code.substr(code.find_first_of("<>|=") == 0 ? 1 : 0);
    is_complex = starts_with(name, "c");
    for (const Type &known : types)
      if (is_complex ? known.kind == 'f' && name == fmt::format("c{}", 2 * known.size)
                     : name == fmt::format("{}{}", known.kind, known.size))
        part = known;
    if (!part.read) throw bad_input("its entries have the type " + in_quotes(code) + ". Save them as float64.");
  }

  std::size_t size() const { return is_complex ? 2 * part.size : part.size; }

  double part_at(const char *bytes) const {
    std::array<char, sizeof(long double)> number = {};
    std::copy_n(bytes, part.size, number.begin());
    if (is_big_endian) std::reverse(number.begin(), number.begin() + part.size);
    return part.read(number.data());
  }

  /// The number, or each half of a complex one.
  Type part = {};
  bool is_big_endian, is_complex;
};

/// An inverse Fourier transform leaves rounding errors there.
void refuse_imaginary_parts(const Format &format, const char *first, const std::vector<double> &real_parts) {
  double largest = 0;
  for (const double value : real_parts) largest = std::max(largest, std::abs(value));
  for (std::size_t i = 0; i < real_parts.size(); ++i)
    if (!(std::abs(format.part_at(first + i * format.size() + format.part.size)) <=
          (format.part.size > 4 ? 1e-12 : 1e-5) * largest))
      throw bad_input("its numbers have imaginary parts. Save the part that you mean, such as array.real.");
}

std::vector<std::size_t> read_shape(const std::string &header) {
  std::vector<std::size_t> shape;
  for (const std::string &word : words_of(replaced(replaced(entry(header, "shape", ")"), "(", " "), ",", " "))) {
    const double extent = to_number(word).value_or(-1);
    if (extent < 2 || extent > 1e9) throw bad_input("its array needs at least two values along each direction.");
    shape.push_back(static_cast<std::size_t>(extent));
  }
  if (shape.empty() || shape.size() > 3)
    throw bad_input(fmt::format("its array has {} dimensions, but a table has 1, 2 or 3.", shape.size()));
  return shape;
}

/// Where a value lies in the order in which the first index runs fastest.
std::size_t fortran_place(std::size_t index, const std::vector<std::size_t> &shape) {
  std::size_t place = 0;
  for (auto extent = shape.rbegin(); extent != shape.rend(); index /= *extent++)
    place = place * *extent + index % *extent;
  return place;
}

}  // namespace

bool is_npy(const std::string &bytes) { return starts_with(bytes, "\x93NUMPY"); }

Npy parse_npy(const std::string &bytes) {
  if (bytes.size() < 12) throw bad_input("it is cut off.");
  const std::size_t header_start = bytes[6] == 1 ? 10 : 12;
  const std::size_t start =
      header_start + static_cast<std::size_t>(bytes[6] == 1 ? number_at<std::uint16_t>(&bytes[8])
                                                            : number_at<std::uint32_t>(&bytes[8]));
  if (start > bytes.size()) throw bad_input("it is cut off.");
  const std::string header = bytes.substr(header_start, start - header_start);
  const Format format(bare_value(entry(header, "descr", ",}")));

  Npy array = {read_shape(header), {}};
  double count = 1;
  for (const std::size_t extent : array.shape) count *= static_cast<double>(extent);
  const double wanted = count * static_cast<double>(format.size()), present = static_cast<double>(bytes.size() - start);
  if (wanted != present) throw bad_input(wanted > present ? "it is cut off." : "it is longer than its array.");
  const bool is_fortran = entry(header, "fortran_order", ",}") == "True";
  array.values.resize(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    array.values[i] = format.part_at(&bytes[start + format.size() * (is_fortran ? fortran_place(i, array.shape) : i)]);
    if (!std::isfinite(array.values[i])) throw bad_input(fmt::format("its value number {} is not finite.", i));
  }
  if (format.is_complex) refuse_imaginary_parts(format, &bytes[start], array.values);
  return array;
}

}  // namespace crkfr
