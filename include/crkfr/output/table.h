// A CSV file that grows row by row. All functions are collective, and the root writes.
#pragma once

#include "crkfr/support/files.h"

#include <memory>
#include <vector>

namespace crkfr {

class Table {
 public:
  /// Of an existing file, it keeps the whole rows whose column `key_column` is at most `last_key`.
  /// If that file has other columns after the key, it keeps them and gains the new ones. What is not known is nan.
  Table(const Path &path, const std::vector<std::string> &columns, int key_column, double last_key);

  /// Appends rows, given one after the other, with 17 digits.
  void append(const std::vector<double> &values);
  void flush_to_disk();

 private:
  std::size_t n_columns;
  /// For each column of the file, its place in a row that is appended, or `n_columns`.
  std::vector<std::size_t> sources;
  std::unique_ptr<OutputFile> file;
};

/// The line of a CSV file that names the columns.
std::string csv_header(const std::vector<std::string> &columns);

}  // namespace crkfr
