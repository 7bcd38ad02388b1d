// Columns of numbers, from a CSV file as people and spreadsheets save it.
#pragma once

#include <string>
#include <vector>

namespace crkfr {

struct Csv {
  /// The line above the numbers, if it has as many cells. Otherwise it is empty.
  std::vector<std::string> names;
  /// NaN where a cell is empty or text.
  std::vector<std::vector<double>> rows;
  /// Of each row.
  std::vector<int> lines;
  /// By column, what is wrong with the first cell that is no number.
  std::vector<std::string> faults;
  /// By column, whether any cell looks like a number.
  std::vector<bool> is_numeric;
};

/// Throws bad input, whose message does not name the file.
Csv parse_csv(std::string bytes);

}  // namespace crkfr
