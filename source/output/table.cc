#include "crkfr/output/table.h"

#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <fstream>

namespace crkfr {
namespace {

/// The length of the header and the rows to keep, or 0 if the file is not this table.
std::size_t length_to_keep(const Path &path, const std::string &header, int key_column, double last_key) {
  std::ifstream file(path);
  std::string line;
  if (!std::getline(file, line) || line + "\n" != header || file.eof()) return 0;
  std::size_t length = header.size();
  // A row that a kill cut short has no line end.
  for (; std::getline(file, line) && !file.eof(); length += line.size() + 1) {
    const std::vector<std::string> cells = split(line, ',');
    if (static_cast<int>(cells.size()) <= key_column || !(std::strtod(cells[key_column].c_str(), nullptr) <= last_key))
      break;
  }
  return length;
}

}  // namespace

std::string csv_header(const std::vector<std::string> &columns) {
  std::string header;
  for (const std::string &name : columns) {
    const bool plain = name.find_first_of(",\"\n") == std::string::npos;
    header += (header.empty() ? "" : ",") + (plain ? name : '"' + replaced(name, "\"", "\"\"") + '"');
  }
  return header + "\n";
}

Table::Table(const Path &path, const std::vector<std::string> &columns, int key_column, double last_key)
    : n_columns(columns.size()), n_written(n_columns) {
  mpi::on_root([&] {
    const std::string header = csv_header(columns);
    std::size_t length = length_to_keep(path, header, key_column, last_key);
    for (auto end = columns.end() - 1; length == 0 && last_key >= 0 && end - columns.begin() > key_column; --end)
      if ((length = length_to_keep(path, csv_header({columns.begin(), end}), key_column, last_key)) > 0)
        n_written = end - columns.begin();
    file = std::make_unique<OutputFile>(path, OutputFile::keep);
    file->truncate(length);
    if (length == 0) file->append(header);
  });
}

void Table::append(const std::vector<double> &values) {
  mpi::on_root([&] {
    std::string text;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (i % n_columns < n_written)
        text += fmt::format("{:.17g}{}", values[i], i % n_columns + 1 == n_written ? '\n' : ',');
    file->append(text);
  });
}

void Table::flush_to_disk() {
  mpi::on_root([&] { file->flush_to_disk(); });
}

}  // namespace crkfr
