// What an observer keeps in a checkpoint.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace crkfr {

struct Memory {
  /// Saves a variable, or restores it. One that a checkpoint lacks stays as it is.
  template <class Number>
  void keep(const std::string &name, Number &variable) {
    // Sums of counts cannot overflow below this.
    constexpr double largest_count = 1L << 60;
    if (is_saving) numbers[name] = static_cast<double>(variable);
    if (is_saving || numbers.count(name) == 0) return;
    const double value = numbers[name];
    variable = static_cast<Number>(std::is_floating_point_v<Number> || std::abs(value) <= largest_count ? value : 0);
  }
  void keep(const std::string &name, std::vector<std::string> &lines) {
    if (is_saving) texts[name] = lines;
    if (!is_saving && texts.count(name) > 0) lines = texts[name];
  }

  bool is_saving = false;
  std::map<std::string, double> numbers;
  std::map<std::string, std::vector<std::string>> texts;
};

}  // namespace crkfr
