#include "crkfr/input/tables/csv.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <regex>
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
  return to_number(replaced(replaced(replaced(cell, "\u2212", "-"), "\u2013", "-"), ",", "."));
}

/// Also what has a separator of thousands, or was split in the wrong place.
bool looks_numeric(const std::string &cell) {
  return number_in(cell) || (cell.find_first_of("0123456789") < 2 &&
                             cell.find_first_not_of("0123456789.,;' \t+-eE\u202f") == std::string::npos);
}

/// As in '-1 m' or '<0.01', but not in the units '1/s' and '10^3 m'.
bool begins_with_number(const std::string &cell) {
  static const std::regex pattern(R"(^[^A-Za-z0-9]*(?!1/[^0-9]|10\^)[0-9])");
  return std::regex_search(cell.substr(0, 20), pattern);
}

int count_numbers(const Cells &cells) {
  return static_cast<int>(std::count_if(cells.begin(), cells.end(), looks_numeric));
}

/// 2 for a row of numbers, and 1 if some of them cannot be read.
int score(const Cells &cells) {
  const bool is_clean = std::all_of(cells.begin(), cells.end(),
                                    [](const std::string &cell) { return number_in(cell) || !looks_numeric(cell); });
  return count_numbers(cells) < 2 ? 0 : is_clean ? 2 : 1;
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

/// The first of these that reads the rows best. Commas come late, since they may be decimal ones.
char find_separator(const std::vector<Line> &lines) {
  const std::size_t first = lines.size() - std::min<std::size_t>(lines.size(), 200);
  char best = ',';
  long most = 0;
  for (const char separator : {';', '\t', ',', ' '}) {
    long count = 0;
    for (std::size_t i = first; i < lines.size(); ++i) count += score(cells_of(lines[i].text, separator));
    if (count > most) best = separator;
    most = std::max(most, count);
  }
  return best;
}

/// A spreadsheet's errors, such as #N/A and #DIV/0!, are none.
bool is_comment(const Line &line) {
  const std::string text = trimmed(line.text), word = text.substr(0, text.find_first_of(",;\t "));
  const bool is_error = word.size() > 2 && word.size() < text.size() &&
                        word.find_first_not_of("#/0!?ABCDEFGHIJKLMNOPQRSTUVWXYZ") == std::string::npos &&
                        word.find_first_not_of('#') != std::string::npos &&
                        text.find_first_of("0123456789", word.size()) != std::string::npos;
  return text.find_first_of("#%") == 0 && !is_error;
}

/// Throws where a point or a comma may separate thousands, which would give values a thousand times too small.
void check_decimal_marks(const std::vector<Line> &rows, char separator) {
  std::optional<Line> with_point, with_comma;
  bool comma_is_decimal = separator != ',';
  for (const Line &row : rows)
    for (const std::string &cell : cells_of(row.text, separator)) {
      if (!number_in(cell)) continue;
      const std::size_t comma = cell.find(',');
      if (!with_point && cell.find('.') != std::string::npos) with_point = {row.number, cell};
      if (comma == std::string::npos) continue;
      if (!with_comma) with_comma = {row.number, cell};
      comma_is_decimal =
          comma_is_decimal || cell.size() - comma != 4 || cell.find("0,") == cell.find_first_not_of("+-");
    }
  if (!with_comma || (comma_is_decimal && !with_point)) return;
  const std::string other =
      with_point ? fmt::format(" and line {} has {}", with_point->number, in_quotes(with_point->text)) : "";
  throw bad_input(fmt::format(
      "line {} has {}{}. Save the numbers with one kind of decimal mark, and with no separator of thousands.",
      with_comma->number, in_quotes(with_comma->text), other));
}

/// A title may hold numbers too, but not as many as the rows, nor more than one beside text where those have none.
bool starts_rows(const Cells &cells, const Cells &last_row) {
  const int numbers = count_numbers(cells), wanted = count_numbers(last_row);
  const bool begins_alike = !cells.empty() && looks_numeric(cells[0]) == looks_numeric(last_row[0]);
  return numbers >= std::max(wanted, 2) || (numbers > 0 && begins_alike && (numbers > 1 || number_in(cells[0])));
}

/// Such a first row must not pass for the names, or for the units below them.
bool is_spoilt_row(const std::vector<Line> &lines, std::size_t i, char separator, std::size_t width) {
  const Cells cells = cells_of(lines[i].text, separator);
  if (is_comment(lines[i]) || cells.size() != width) return false;
  const auto numbers = static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), begins_with_number));
  const bool is_below_names = i > 0 && cells_of(lines[i - 1].text, separator).size() == width;
  return looks_numeric(cells.back()) || numbers == width || (numbers > 0 && is_below_names);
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
    csv.is_numeric[column] = csv.is_numeric[column] || looks_numeric(cells[column]);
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
  auto first = std::find_if(lines.begin(), lines.end(), [&](const Line &line) {
    return !is_comment(line) && starts_rows(cells_of(line.text, separator), last_row);
  });

  if (first != lines.begin() && is_spoilt_row(lines, first - 1 - lines.begin(), separator, last_row.size())) --first;
  std::vector<Line> rows;
  std::copy_if(first, lines.end(), std::back_inserter(rows), [](const Line &line) { return !is_comment(line); });
  check_decimal_marks(rows, separator);

  Csv csv;
  const std::size_t width = cells_of(first->text, separator).size();
  csv.names = find_names({lines.begin(), first}, separator, width);
  if (!csv.names.empty() && csv.names.size() < width && separator == ',' && !csv.names[0].empty())
    throw bad_input(
        fmt::format("line {} has {} cells under {} names. Decimal commas need semicolons between the cells.",
                    first->number, width, csv.names.size()));
  csv.faults.resize(std::max(width, csv.names.size()));
  csv.is_numeric.resize(csv.faults.size());
  for (const Line &row : rows) add_row(row, cells_of(row.text, separator), csv);
  return csv;
}

}  // namespace crkfr
