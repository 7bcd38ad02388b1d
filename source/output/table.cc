#include "crkfr/output/table.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

namespace crkfr {
namespace {

std::vector<std::string> names_in(const std::string &header) {
  std::vector<std::string> names(1);
  bool quoted = false;
  for (std::size_t i = 0; i < header.size(); ++i) {
    const bool is_quote = header[i] == '"';
    if (header[i] == ',' && !quoted)
      names.emplace_back();
    else if (!is_quote || (!quoted && i > 0 && header[i - 1] == '"'))
      names.back() += header[i];
    quoted = quoted != is_quote;
  }
  return names;
}

/// The existing file's columns, if it has any. Throws if it is another table, which must not be lost.
std::vector<std::string> old_columns(const Path &path, const std::vector<std::string> &columns, int key_column) {
  std::ifstream file(path);
  std::string line;
  if (!std::getline(file, line) || file.eof()) return {};
  std::vector<std::string> names = names_in(line);
  const bool is_same = static_cast<int>(names.size()) > key_column &&
                       std::equal(columns.begin(), columns.begin() + key_column + 1, names.begin());
  if (!is_same)
    throw bad_input(fmt::format("The run cannot continue '{}', whose columns do not begin with {}. Move that file.",
                                path.string(), listed({columns.begin(), columns.begin() + key_column + 1})));
  return names;
}

/// Gives the first `length` bytes of the file further columns.
std::size_t widen(const Path &path, std::size_t length, const std::vector<std::string> &names, std::size_t n_old) {
  std::ifstream file(path);
  std::string text = csv_header(names), line, blanks;
  for (std::size_t i = n_old; i < names.size(); ++i) blanks += ",nan";
  std::getline(file, line);
  for (std::size_t done = line.size() + 1; done < length && std::getline(file, line); done += line.size() + 1)
    text.append(line).append(blanks).append("\n");
  replace_file(path, text);
  return text.size();
}

/// The length of the header and the rows to keep.
std::size_t length_to_keep(const Path &path, int key_column, double last_key) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  std::size_t length = line.size() + 1;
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
    : n_columns(columns.size()) {
  mpi::on_root([&] {
    std::vector<std::string> names =
        last_key >= 0 ? old_columns(path, columns, key_column) : std::vector<std::string>();
    const std::size_t n_old = names.size();
    for (const std::string &name : columns)
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    for (const std::string &name : names)
      sources.push_back(std::find(columns.begin(), columns.end(), name) - columns.begin());
    std::size_t length = n_old > 0 ? length_to_keep(path, key_column, last_key) : 0;
    if (n_old > 0 && names.size() > n_old) length = widen(path, length, names, n_old);
    file = std::make_unique<OutputFile>(path, OutputFile::keep);
    file->truncate(length);
    if (length == 0) file->append(csv_header(names));
  });
}

void Table::append(const std::vector<double> &values) {
  mpi::on_root([&] {
    std::string text;
    for (std::size_t first = 0; first < values.size(); first += n_columns) {
      for (const std::size_t source : sources)
        text += source < n_columns ? fmt::format("{:.17g},", values[first + source]) : "nan,";
      text.back() = '\n';
    }
    file->append(text);
  });
}

void Table::flush_to_disk() {
  mpi::on_root([&] { file->flush_to_disk(); });
}

}  // namespace crkfr
