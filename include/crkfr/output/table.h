// A CSV file that grows row by row. All functions are collective, and the root writes.
#pragma once

#include "crkfr/support/files.h"

#include <memory>
#include <vector>

namespace crkfr {

class Table {
 public:
  /// Of an existing file, it keeps the whole rows whose column `key_column` is at most `last_key`.
  /// If that file lacks the last columns, as one from an older version may, it goes on without them.
  Table(const Path &path, const std::vector<std::string> &columns, int key_column, double last_key);

  /// Appends rows, given one after the other, with 17 digits.
  void append(const std::vector<double> &values);
  void flush_to_disk();

 private:
  std::size_t n_columns, n_written;
  std::unique_ptr<OutputFile> file;
};

/// The line of a CSV file that names the columns.
std::string csv_header(const std::vector<std::string> &columns);

}  // namespace crkfr
