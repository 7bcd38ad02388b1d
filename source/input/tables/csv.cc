#include "crkfr/input/tables/csv.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <sstream>

namespace crkfr {
namespace {

struct Line {
  int number;
  std::string text;
};

using Cells = std::vector<std::string>;

/// A space stands for any run of white space. Empty cells at the end are left out.
Cells cells_of(const std::string &line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char c : line) {
    const bool splits = !quoted && (c == separator || (separator == ' ' && c == '\t'));
    if (c == '"')
      quoted = !quoted;
    else if (!splits)
      cells.back() += c;
    else if (separator != ' ' || !cells.back().empty())
      cells.emplace_back();
  }
  for (std::string &cell : cells) cell = trimmed(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// A cell with both a point and a comma has a separator of thousands, and is no number here.
std::optional<double> number_in(const std::string &cell) {
  return to_number(replaced(replaced(cell, "\u2212", "-"), ",", "."));
}

int count_numbers(const Cells &cells) {
  return static_cast<int>(
      std::count_if(cells.begin(), cells.end(), [](const std::string &cell) { return number_in(cell).has_value(); }));
}

std::vector<Line> lines_of(const std::string &text) {
  std::vector<Line> lines;
  std::istringstream stream(text);
  int number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    line = trimmed(replaced(line, "\u00a0", " ")).empty() ? "" : replaced(line, "\u00a0", " ");
    if (line.find_first_not_of(" \t,;\"") != std::string::npos) lines.push_back({number, line});
  }
  return lines;
}

/// The first of these that gives most rows two numbers. Commas come late, since they may be decimal ones.
char find_separator(const std::vector<Line> &lines) {
  const std::size_t first = lines.size() - std::min<std::size_t>(lines.size(), 200);
  char best = ',';
  long most = 0;
  for (const char separator : {';', '\t', ',', ' '}) {
    const long count = std::count_if(lines.begin() + static_cast<long>(first), lines.end(), [&](const Line &line) {
      return count_numbers(cells_of(line.text, separator)) >= 2;
    });
    if (count > most) best = separator;
    most = std::max(most, count);
  }
  return best;
}

bool is_comment(const Line &line) { return trimmed(line.text).find_first_of("#%") == 0; }

/// A title may hold numbers too, but not as many as the rows, nor more than one beside text where those have none.
bool starts_rows(const Cells &cells, const Cells &last_row) {
  const int numbers = count_numbers(cells), wanted = count_numbers(last_row);
  const bool begins_alike = !cells.empty() && number_in(cells[0]).has_value() == number_in(last_row[0]).has_value();
  return numbers >= std::max(wanted, 2) || (numbers > 0 && begins_alike && (numbers > 1 || number_in(cells[0])));
}

void add_row(const Line &line, Cells cells, Csv &csv) {
  const std::size_t width = csv.faults.size();
  if (cells.size() > width)
    throw bad_input(
        fmt::format("line {} has {} cells, but the first row has {}. Decimal commas need semicolons between the cells.",
                    line.number, cells.size(), width));
  cells.resize(width);
  csv.lines.push_back(line.number);
  std::vector<double> &row = csv.rows.emplace_back();
  for (std::size_t column = 0; column < width; ++column) {
    row.push_back(number_in(cells[column]).value_or(NAN));
    if (std::isnan(row.back()) && csv.faults[column].empty())
      csv.faults[column] = fmt::format(
          "line {}, column {} {}.", line.number, column + 1,
          cells[column].empty() ? "is empty" : "holds " + in_quotes(cells[column]) + ", which is no finite number");
  }
}

/// Of the lines above the rows, the first of those that follow each other with a text for each column. The others may
/// be units.
Cells find_names(const std::vector<Line> &above, char separator, std::size_t least_width) {
  Cells names;
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    const Cells cells = cells_of(is_comment(*line) ? trimmed(trimmed(line->text).substr(1)) : line->text, separator);
    if (!names.empty() && (cells.size() != names.size() || is_comment(*line))) break;
    if (cells.size() >= 2 && (separator != ' ' || cells.size() == least_width)) names = cells;
    if (!names.empty() && is_comment(*line)) break;
  }
  return names;
}

}  // namespace

Csv parse_csv(std::string bytes) {
  if (!decode_text(bytes)) throw bad_input("it is neither text nor a .npy file. A spreadsheet must be saved as CSV.");
  const std::vector<Line> lines = lines_of(bytes);
  const char separator = find_separator(lines);
  const auto last = std::find_if(lines.rbegin(), lines.rend(), [&](const Line &line) {
    return !is_comment(line) && count_numbers(cells_of(line.text, separator)) >= 2;
  });
  if (last == lines.rend()) throw bad_input("it has no row with two numbers.");
  const Cells last_row = cells_of(last->text, separator);
  const auto first = std::find_if(lines.begin(), lines.end(), [&](const Line &line) {
    return !is_comment(line) && starts_rows(cells_of(line.text, separator), last_row);
  });

  Csv csv;
  const std::size_t width = cells_of(first->text, separator).size();
  csv.names = find_names({lines.begin(), first}, separator, width);
  if (!csv.names.empty() && csv.names.size() < width && separator == ',' && !csv.names[0].empty())
    throw bad_input(
        fmt::format("line {} has {} cells under {} names. Decimal commas need semicolons between the cells.",
                    first->number, width, csv.names.size()));
  csv.faults.resize(std::max(width, csv.names.size()));
  for (auto line = first; line != lines.end(); ++line)
    if (!is_comment(*line)) add_row(*line, cells_of(line->text, separator), csv);
  return csv;
}

}  // namespace crkfr
