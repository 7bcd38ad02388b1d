#include "crkfr/input/parameters.h"

#include "crkfr/compiling/toolchain.h"
#include "crkfr/formulas/expression.h"
#include "crkfr/formulas/list.h"
#include "crkfr/input/gas_law.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace crkfr {
namespace {

std::string describe(const Range &range) {
  if (range.highest < Range::infinity)
    return fmt::format(range.excludes_lowest ? "above {:g} and at most {:g}" : "from {:g} to {:g}", range.lowest,
                       range.highest);
  return fmt::format("{} {:g}", range.excludes_lowest ? "above" : "at least", range.lowest);
}

/// Text that reads back as the same value, and as nothing else.
std::string escaped(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return (c & 0xe0) == 0; }, ' ');
  if (!text.empty() && text.back() == '\\') text += "\\\n";
  return replaced(text, "#", "\\#");
}

/// In quotes, if it would lose its own or its `;` when it is read again.
std::string protected_value(const std::string &value) {
  for (const auto &[open, close] : quotation_marks)
    if (bare_value(value) != value && value.find(close) == std::string::npos)
      return std::string(open) + value + std::string(close);
  return value;
}

std::string comment(const std::string &text, const std::string &indent) {
  std::string result, line;
  for (const std::string &word : split(text, ' ')) {
    if (line.size() + word.size() > 94) result += indent + "#" + std::exchange(line, "") + "\n";
    line += " " + word;
  }
  return result + indent + "#" + line + "\n";
}

}  // namespace

double checksum_of_text(const std::string &text) {
  return static_cast<double>(std::stol(digest(text).substr(0, 8), nullptr, 16));
}

bool is_none(const std::string &value) { return value.empty() || folded(value) == "none"; }

std::vector<std::string> names_in(const std::string &list) {
  return is_none(list) ? std::vector<std::string>() : words_of(replaced(bare_value(list), ",", " "));
}

std::optional<std::string> name_after(const std::string &prefix, const std::string &section) {
  return starts_with(folded(section), prefix) ? std::optional(trimmed(section.substr(prefix.size()))) : std::nullopt;
}

Key with_choices(Key key, const std::vector<std::string> &choices) {
  key.description += " Choose " + listed(choices, "or") + ".";
  return key;
}

Parameters::Parameters(ParameterFile given)
    : file(std::move(given)), warnings(file.warnings), was_read(file.settings.size(), false) {}

Resolved &Parameters::resolve(const std::string &section, const Key &key) {
  for (Resolved &earlier : resolved)
    if (earlier.section == section && earlier.key.name == key.name) {
      earlier.numbers.clear();
      earlier.key = key;
      return earlier;
    }
  Setting named = {section, key.name, "", file.path.string(), {}};
  const Setting *setting = file.find(section, key.name);
  if (setting) {
    was_read[setting - file.settings.data()] = true;
    named.origin = setting->origin;
  }
  if (key.fallback == Key::required && (!setting || setting->value.empty()))
    throw bad_input(named.where() + " is required, but it is missing. " + key.description);
  resolved.push_back({section, key, setting ? setting->value : *key.fallback, named.where()});
  return resolved.back();
}

const Resolved &Parameters::at(const std::string &section, const std::string &key) const {
  for (const Resolved &entry : resolved)
    if (entry.section == section && entry.key.name == key) return entry;
  throw std::logic_error("Nothing has read the key " + section + "/" + key + ".");
}

std::vector<Setting> Parameters::unread() const {
  std::vector<Setting> settings;
  for (std::size_t i = 0; i < was_read.size(); ++i)
    if (!was_read[i]) settings.push_back(file.settings[i]);
  return settings;
}

std::string Parameters::text(bool annotated) const {
  std::vector<std::string> sections;
  for (const Resolved &entry : resolved)
    if (std::find(sections.begin(), sections.end(), entry.section) == sections.end()) sections.push_back(entry.section);
  std::string text;
  for (const std::string &section : sections) {
    const std::string indent = section.empty() ? "" : "  ";
    text += section.empty() ? "\n" : "\nsubsection " + escaped(section) + "\n";
    std::string described;
    for (const Resolved &entry : resolved) {
      if (entry.section != section) continue;
      if (annotated && std::exchange(described, entry.key.description) != entry.key.description)
        text += comment(described, indent);
      text += indent + "set " + entry.key.name + " =" + (entry.value.empty() ? "" : " ") +
              escaped(protected_value(entry.value)) + "\n";
    }
    if (!section.empty()) text += "end\n";
  }
  return text;
}

double Section::checked_number(const std::string &text) {
  const double value = parameters.definitions.number({text, latest().where});
  const Range &range = latest().key.range;
  if (value < range.lowest || value > range.highest || (range.excludes_lowest && value == range.lowest))
    throw error(fmt::format("{:g} is out of range. It must be {}.", value, describe(range)));
  latest().numbers.push_back(value);
  return value;
}

std::vector<double> Section::number_list(const std::string &text, int expected) {
  std::vector<double> values;
  if (!is_none(text))
    for (const std::string &item : list_entries(text, expected, parameters.definitions.tables))
      values.push_back(checked_number(item));
  return values;
}

long Section::whole(double value) const {
  if (std::abs(value) > 1e15 || std::abs(value - std::round(value)) > 1e-9)
    throw error(fmt::format("{:g} is not a whole number within the limit of 1e15.", value));
  return std::lround(value);
}

Failure Section::count_error(std::size_t found, const std::string &wanted) const {
  return error(fmt::format("{} has {} {} where {} needed. Commas separate entries; a decimal comma must be a point.",
                           in_quotes(latest().value), found, found == 1 ? "entry" : "entries", wanted));
}

double Section::number(const Key &key) { return checked_number(read(key).value); }

std::optional<double> Section::optional_number(const Key &key) {
  return is_none(read(key).value) ? std::nullopt : std::optional(number(key));
}

long Section::integer(const Key &key) { return whole(number(key)); }

std::optional<long> Section::optional_integer(const Key &key) {
  return is_none(read(key).value) ? std::nullopt : std::optional(integer(key));
}

std::vector<double> Section::list(const Key &key, int expected) { return number_list(read(key).value, expected); }

std::vector<double> Section::numbers(const Key &key, int count) {
  std::vector<double> values = list(key, count);
  const bool optional = key.fallback != Key::required && is_none(*key.fallback);
  if (static_cast<int>(values.size()) != count && !(values.empty() && optional))
    throw count_error(values.size(), fmt::format("{} are", count));
  return values;
}

std::vector<double> Section::vector(const Key &key, int dim) {
  if (parameters.is_axisymmetric) return numbers(key, 2);
  const std::vector<double> values = list(key, parameters.is_strip ? 1 : dim);
  const bool flat = values.size() == 2 && values[1] == 0;
  return parameters.is_strip && !flat ? numbers(key, 1) : numbers(key, dim);
}

std::vector<std::vector<double>> Section::rows(const Key &key, int expected_length) {
  std::vector<std::vector<double>> result;
  for (const std::string &row : split(read(key).value, ';'))
    if (!is_none(row)) result.push_back(number_list(row, expected_length));
  return result;
}

std::vector<double> Section::matrix(const Key &key, int size) {
  const auto given = rows(key, size);
  const auto fits = [&](const auto &list) { return static_cast<int>(list.size()) == size; };
  if (!given.empty() && !(fits(given) && std::all_of(given.begin(), given.end(), fits)))
    throw error(fmt::format("it must have {0} rows of {0} entries, with ; between the rows.", size));
  return latest().numbers;
}

int Section::choose(const std::string &text, const std::vector<std::string> &choices) const {
  const std::string wanted = folded(replaced(replaced(bare_value(text), "\u2212", "-"), "\u2013", "-"));
  for (std::size_t i = 0; i < choices.size(); ++i)
    if (folded(choices[i]) == wanted) return static_cast<int>(i);
  throw error(fmt::format("{} is not a choice here.{} The choices are {}.", in_quotes(text), suggestion(text, choices),
                          listed(choices)));
}

int Section::choice(const Key &key, const std::vector<std::string> &choices) {
  const int index = choose(read(with_choices(key, choices)).value, choices);
  latest().value = choices[index];
  return index;
}

std::vector<int> Section::choices(const Key &key, const std::vector<std::string> &choices) {
  std::vector<int> indices;
  if (!is_none(read(key).value))
    for (const std::string &item : words_of(replaced(latest().value, ",", " ")))
      indices.push_back(choose(item, choices));
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  latest().numbers.assign(indices.begin(), indices.end());
  return indices;
}

bool Section::flag(const Key &key) {
  const std::string given = folded(read(key).value);
  for (const auto &[yes, no] : {std::pair("true", "false"),
                                {"yes", "no"},
                                {"on", "off"},
                                {"1", "0"},
                                {"t", "f"},
                                {"y", "n"},
                                {".true.", ".false."}})
    if (given == yes || given == no) {
      latest().value = given == yes ? "true" : "false";
      return given == yes;
    }
  throw error(in_quotes(latest().value) + " is not a choice here. Write 'true' or 'false'.");
}

Coefficient Section::coefficient(const Key &key, const std::string &variable) {
  const Formula given = {read(key).value, latest().where};
  if (is_none(given.text) && key.fallback == "none") return {-1};
  parameters.law_variables.push_back(variable.empty() ? GasLaw::temperature_name : variable);
  // A constant with the variable's name is ambiguous here, which the law reports.
  const Definitions::Definition *namesake = parameters.definitions.find(variable);
  const std::vector<std::string> names = Expression(given, parameters.definitions.tables).names();
  const auto is_constant = [&](const std::string &used) {
    const Definitions::Definition *definition = parameters.definitions.find(used);
    return definition && definition != namesake && definition->is_constant;
  };
  if (std::all_of(names.begin(), names.end(), is_constant)) return {number(key)};

  const std::vector<std::string> behind = parameters.definitions.names_behind(given);
  const bool is_law = std::all_of(behind.begin(), behind.end(), [&](const std::string &used) {
    return used == variable || parameters.definitions.find(used);
  });
  if (!is_law && std::count(Medium::keys.begin(), Medium::keys.end(), key.name) > 0) {
    fix_tables_behind(given, parameters);
    medium[key.name] = given;
    return {0, nullptr, true};
  }

  const auto law = std::make_shared<FormulaLaw>(parameters.definitions, given, variable);
  if (law->uses_place || law->uses_time) throw error("it may depend on " + variable + ", but not on x, y, z or t.");
  // A checkpoint knows a law by some of its values, since its definitions may change too.
  for (const double argument : {0.5, 1., 2., 300.}) {
    double value = 0;
    law->evaluate({}, 0, &argument, &value);
    latest().numbers.push_back(std::isfinite(value) ? value : 0);
  }
  fix_tables_behind(given, parameters);
  laws.push_back(law);
  return {0, law.get()};
}

void Section::has_no_effect(const std::string &reason, const std::string &usual) {
  const std::string value = folded(latest().value);
  if (!is_none(value) && value != folded(usual))
    parameters.warnings.push_back(latest().where + " has no effect " + reason + ".");
}

Formula Section::formula(const Key &key) {
  const Resolved &entry = read(key);
  return {is_none(entry.value) ? "" : entry.value, entry.where};
}

Path Section::input_path(const Key &key) {
  const Path given = read(key).value;
  if (is_none(given)) return {};
  Path path = parameters.file.find(name, key.name)->folder / given;
  // So that the resolved parameters, which lie in another folder, still find it.
  std::error_code ignored;
  latest().value = std::filesystem::absolute(path, ignored).string();
  return path;
}

}  // namespace crkfr
