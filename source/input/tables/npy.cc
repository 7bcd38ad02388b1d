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

struct Type {
  const char *code;
  std::size_t size;
  double (*read)(const char *);
};

constexpr std::array<Type, 8> types = {{{"f8", 8, number_at<double>},
                                        {"f4", 4, number_at<float>},
                                        {"i8", 8, number_at<std::int64_t>},
                                        {"i4", 4, number_at<std::int32_t>},
                                        {"i2", 2, number_at<std::int16_t>},
                                        {"u2", 2, number_at<std::uint16_t>},
                                        {"u1", 1, number_at<std::uint8_t>},
                                        {"b1", 1, number_at<std::uint8_t>}}};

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
  const std::string header = bytes.substr(header_start, start - header_start),
                    code = bare_value(entry(header, "descr", ",}"));
  const auto *type = std::find_if(types.begin(), types.end(),
                                  [&](const Type &known) { return code.size() == 3 && code.substr(1) == known.code; });
  if (type == types.end()) throw bad_input("its numbers have the type " + in_quotes(code) + ". Save them as float64.");

  Npy array = {read_shape(header), {}};
  double count = 1;
  for (const std::size_t extent : array.shape) count *= static_cast<double>(extent);
  const double wanted = count * static_cast<double>(type->size), present = static_cast<double>(bytes.size() - start);
  if (wanted != present) throw bad_input(wanted > present ? "it is cut off." : "it is longer than its array.");
  const bool is_fortran = entry(header, "fortran_order", ",}") == "True";
  array.values.resize(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    std::array<char, 8> number = {};
    bytes.copy(number.data(), type->size, start + type->size * (is_fortran ? fortran_place(i, array.shape) : i));
    if (code[0] == '>') std::reverse(number.begin(), number.begin() + type->size);
    array.values[i] = type->read(number.data());
    if (!std::isfinite(array.values[i])) throw bad_input(fmt::format("its value number {} is not finite.", i));
  }
  return array;
}

}  // namespace crkfr
