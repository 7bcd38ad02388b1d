#include "crkfr/input/tables/table_sections.h"

#include "crkfr/formulas/expression.h"
#include "crkfr/input/tables/csv.h"
#include "crkfr/input/tables/npy.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <zlib.h>
#include <algorithm>

namespace crkfr {
namespace {

constexpr std::size_t max_table_bytes = std::size_t{2000} << 20;
enum KeyIndex { file_key, columns_key, lower_key, upper_key, outside_key };

std::vector<std::string> outside_choices() { return {"refuse", "nearest", "periodic"}; }

/// "y [m]" also answers to "y". So does "Y", but only if no name has the word's own case, since u and U may differ.
std::vector<std::size_t> columns_named(const Csv &csv, const std::string &word) {
  std::vector<std::size_t> found;
  for (const bool with_case : {true, false})
    for (const bool with_unit : {true, false}) {
      for (std::size_t column = 0; column < csv.names.size(); ++column) {
        const std::string &whole = csv.names[column];
        const std::string name = trimmed(with_unit ? whole : whole.substr(0, whole.find_first_of("[(")));
        if (with_case ? name == word : folded(name) == folded(word)) found.push_back(column);
      }
      if (!found.empty()) return found;
    }
  return found;
}

std::size_t find_column(const Section &section, const Csv &csv, const std::string &word) {
  const std::vector<std::size_t> found = columns_named(csv, word);
  if (found.size() > 1) throw section.error("the file has several columns " + in_quotes(word) + ". Give its number.");
  if (found.size() == 1) return found[0];
  const double number = to_number(word).value_or(0);
  if (number >= 1 && number <= static_cast<double>(csv.faults.size()) && number == std::floor(number))
    return static_cast<std::size_t>(number) - 1;
  throw section.error(
      fmt::format("the file has no column {}. It has {}.{}", in_quotes(word),
                  csv.names.empty() ? fmt::format("{} without names", csv.faults.size()) : listed(csv.names),
                  suggestion(word, csv.names)));
}

std::vector<std::size_t> read_columns(Section &section, const Csv &csv) {
  std::vector<std::size_t> columns;
  if (const std::string value = section.read(table_keys()[columns_key]).value; !is_none(value)) {
    for (const std::string &word : split(value, ',')) {
      const std::size_t column = find_column(section, csv, word);
      if (std::count(columns.begin(), columns.end(), column) > 0)
        throw section.error(fmt::format("{} names column {} a second time. Each entry needs a column of its own.",
                                        in_quotes(word), column + 1));
      columns.push_back(column);
    }
  } else {
    for (std::size_t column = 0; column < csv.faults.size(); ++column)
      if (csv.is_numeric[column]) columns.push_back(column);
  }
  if (columns.size() < 2 || columns.size() > 4)
    throw section.error(fmt::format(
        "a table takes 1 to 3 columns of coordinates and 1 of values, not {} in all. Name them here.", columns.size()));
  return columns;
}

/// The rows may come in any order, but must fill a grid.
void fill_from_rows(const Csv &csv, const std::vector<std::size_t> &columns, GridTable &table) {
  for (const std::size_t column : columns)
    if (!csv.faults[column].empty()) throw bad_input(csv.faults[column]);
  double n_points = 1;
  for (std::size_t d = 0; d + 1 < columns.size(); ++d) {
    std::vector<double> &axis = table.axes.emplace_back();
    for (const std::vector<double> &row : csv.rows) axis.push_back(row[columns[d]]);
    std::sort(axis.begin(), axis.end());
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
    if (axis.size() < 2)
      throw bad_input(fmt::format("column {} needs at least two different coordinates.", columns[d] + 1));
    table.shape[d] = axis.size();
    n_points *= static_cast<double>(axis.size());
  }
  if (n_points > static_cast<double>(csv.rows.size()))
    throw bad_input(
        fmt::format("its {} rows do not fill the grid of its first {} columns, which has {:g} points. It may be cut "
                    "off. If some of these columns are values, choose with the key Columns.",
                    csv.rows.size(), table.dim(), n_points));
  table.values.assign(static_cast<std::size_t>(n_points), NAN);
  for (std::size_t r = 0; r < csv.rows.size(); ++r) {
    std::size_t index = 0;
    for (int d = 0; d < table.dim(); ++d)
      index = index * table.shape[d] +
              (std::lower_bound(table.axes[d].begin(), table.axes[d].end(), csv.rows[r][columns[d]]) -
               table.axes[d].begin());
    const double value = csv.rows[r][columns.back()];
    if (!std::isnan(table.values[index]) && table.values[index] != value)
      throw bad_input(fmt::format("line {} gives a second, different value for its coordinates.", csv.lines[r]));
    table.values[index] = value;
  }
  if (std::any_of(table.values.begin(), table.values.end(), [](double value) { return std::isnan(value); }))
    throw bad_input("some points of its grid come twice, and others are missing.");
}

void fill_from_array(Section &section, Npy array, GridTable &table) {
  const int dim = static_cast<int>(array.shape.size());
  std::array<std::vector<double>, 2> corners;
  for (const int side : {0, 1}) {
    Key key = table_keys()[lower_key + side];
    key.fallback = Key::required;
    corners[side] = section.list(key, dim);
    if (static_cast<int>(corners[side].size()) != dim)
      throw section.count_error(corners[side].size(), fmt::format("for this array {} are", dim));
  }
  for (int d = 0; d < dim; ++d) {
    const double length = corners[1][d] - corners[0][d];
    if (!(length > 0 && std::isfinite(length))) throw section.error("it must lie above the lower corner.");
    table.shape[d] = array.shape[d];
    table.axes.push_back(
        equidistant_points(static_cast<int>(array.shape[d]) + (table.outside == GridTable::periodic ? 1 : 0)));
    for (double &x : table.axes.back()) x = corners[0][d] + x * length;
  }
  table.values = std::move(array.values);
}

std::shared_ptr<GridTable> read_table(Parameters &parameters, const std::string &section_name) {
  auto table = std::make_shared<GridTable>();
  table->name = table_name(section_name).value_or("");
  Section section(parameters, section_name);
  const Path path = section.input_path(table_keys()[file_key]);
  const auto about_file = [start = section.latest().where + ": in '" + path.string() + "', "](const auto &action) {
    try {
      return action();
    } catch (const Failure &failure) {
      throw bad_input(start + failure.what());
    }
  };
  std::string bytes;
  mpi::on_root([&] { bytes = read_file(path, "table " + in_quotes(table->name) + " in", max_table_bytes); });
  mpi::broadcast(bytes);
  table->outside = static_cast<GridTable::Outside>(section.choice(table_keys()[outside_key], outside_choices()));
  if (is_npy(bytes)) {
    fill_from_array(section, about_file([&] { return parse_npy(bytes); }), *table);
    return table;
  }
  const Csv csv = about_file([&] { return parse_csv(std::move(bytes)); });
  const std::vector<std::size_t> columns = read_columns(section, csv);
  about_file([&] { fill_from_rows(csv, columns, *table); });
  return table;
}

bool calls(const std::string &formula, const std::string &function) {
  for (std::size_t at = formula.find(function); at != std::string::npos; at = formula.find(function, at + 1)) {
    const std::size_t next = formula.find_first_not_of(' ', at + function.size());
    const bool begins_word = at == 0 || !is_name("_" + formula.substr(at - 1, 1));
    if (begins_word && next != std::string::npos && formula[next] == '(') return true;
  }
  return false;
}

/// The definitions before the first that mentions a table.
Formula before_tables(const Formula &list, const std::vector<std::string> &sections) {
  Formula start = {"", list.where};
  for (const std::string &item : split(list.text, ';')) {
    for (const std::string &section : sections)
      if (calls(item, table_name(section).value_or(""))) return start;
    start.text += item + ";";
  }
  return start;
}

/// Another machine may round the coordinates of an array differently, so they count with fewer digits.
double checksum_of(const GridTable &table) {
  uLong sum = crc32_z(0, reinterpret_cast<const Bytef *>(table.values.data()), table.values.size() * sizeof(double));
  for (const std::vector<double> &axis : table.axes) {
    const std::vector<float> rounded(axis.begin(), axis.end());
    sum = crc32_z(sum, reinterpret_cast<const Bytef *>(rounded.data()), rounded.size() * sizeof(float));
  }
  return static_cast<double>(sum);
}

}  // namespace

std::vector<Key> table_keys() {
  return {{"File", Key::required,
           "A CSV or .npy file. The section's name becomes a function of its coordinates in all formulas."},
          {"Columns", "",
           "For a CSV file, the names or numbers of the coordinates' columns, and last the value's. None means all."},
          {"Lower corner", "", "For a .npy file, where its first value lies."},
          {"Upper corner", "",
           "For a .npy file, where its last value lies, or if it is periodic, where the first comes again."},
          {"Outside", "refuse", "What the table gives beyond its ends."}};
}

void read_definitions(Parameters &parameters) {
  const Formula list =
      Section(parameters, "")
          .formula(
              {"Definitions", "", "name = formula; name = formula. Later definitions and every formula may use them."});
  std::vector<std::string> sections;
  for (const Setting &line : parameters.file.sections) {
    const auto name = table_name(line.section);
    if (!name || std::any_of(sections.begin(), sections.end(),
                             [&](const std::string &done) { return folded(done) == folded(line.section); }))
      continue;
    if (!is_name(*name) || Expression::is_function(*name) || Expression::is_built_in(*name) ||
        (name->size() == 1 && name->find_first_of("xyzt") == 0))
      throw bad_input(line.origin + ": " + in_quotes(*name) +
                      (is_name(*name) ? " has a meaning already." : " is no name for a function.") +
                      " Choose another name for the table.");
    sections.push_back(line.section);
  }
  Tables tables;
  if (!sections.empty()) parameters.definitions = Definitions(before_tables(list, sections));
  for (const std::string &section : sections) {
    const std::shared_ptr<GridTable> table = read_table(parameters, section);
    tables[table->name] = table;
  }
  parameters.definitions = Definitions(list, std::move(tables));
}

void fix_tables_behind(const Formula &formula, Parameters &parameters) {
  const std::string texts = parameters.definitions.text_behind(formula);
  for (Resolved &entry : parameters.resolved)
    if (const auto name = table_name(entry.section); name && entry.key.name == "File" && calls(texts, *name))
      entry.numbers = {checksum_of(*parameters.definitions.tables.at(*name))};
}

}  // namespace crkfr
