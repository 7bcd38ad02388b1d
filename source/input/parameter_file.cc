#include "crkfr/input/parameter_file.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

namespace crkfr {
namespace {

constexpr const char *command_line = "the command line";

std::string with_plain_spaces(std::string text) {
  for (const char *space : {"\t", "\f", "\v", "\u00a0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202f", "\u3000"})
    text = replaced(std::move(text), space, " ");
  return replaced(std::move(text), "\u200b", "");
}

/// `\#` is a plain #.
std::string without_comment(const std::string &line) {
  std::size_t end = line.find('#');
  while (end != std::string::npos && end > 0 && line[end - 1] == '\\') end = line.find('#', end + 1);
  return trimmed(replaced(line.substr(0, end), "\\#", "#"));
}

struct Statement {
  std::string text;
  int line;
};

/// Joins the lines that end in a backslash.
std::vector<Statement> statements_of(const std::string &text) {
  std::vector<Statement> statements;
  bool continued = false;
  int number = 0;
  for (const std::string &line : split(text, '\n')) {
    ++number;
    std::string content = without_comment(line);
    if (content.empty() && (!continued || !line.empty())) continue;
    if (!continued) statements.push_back({"", number});
    continued = !content.empty() && content.back() == '\\';
    if (continued) content.pop_back();
    statements.back().text += content;
  }
  return statements;
}

class Reader {
 public:
  explicit Reader(ParameterFile &result) : file(result) {}

  void read(const Path &path, const std::string &included_at) {
    const std::string text = load(path, included_at);
    const std::string outer_section = section.origin;
    auto outer_origins = std::exchange(origins, {});
    for (const Statement &statement : statements_of(text))
      take(trimmed(statement.text), fmt::format("{}, line {}", path.string(), statement.line), path.parent_path());
    if (section.origin != outer_section && !section.section.empty())
      throw bad_input(section.origin + ": the subsection " + in_quotes(section.section) + " is not closed by 'end'.");
    open_files.pop_back();
    origins = std::move(outer_origins);
  }

 private:
  /// One rank reads, so that a large run does not crowd the file system.
  std::string load(const Path &path, const std::string &included_at) {
    std::string text, identity;
    mpi::on_root([&] {
      try {
        text = read_file(path, "parameter file", max_parameter_bytes);
      } catch (const Failure &failure) {
        throw bad_input(included_at + failure.what());
      }
      std::error_code ignored;
      identity = std::filesystem::weakly_canonical(path, ignored).string();
    });
    mpi::broadcast(text);
    mpi::broadcast(identity);
    const std::string start = included_at + "'" + path.string() + "' ";
    if (std::count(open_files.begin(), open_files.end(), identity) > 0)
      throw bad_input(start + "is already being read: the includes form a cycle.");
    open_files.push_back(identity);
    if (static_cast<int>(open_files.size()) > max_include_depth + 1)
      throw bad_input(start + fmt::format("goes past the limit of {} nested includes.", max_include_depth));
    if (++n_files > max_includes + 1 || (n_bytes += text.size()) > max_parameter_bytes)
      throw bad_input(start + fmt::format("goes past the limit of {} includes or {} MiB in all.", max_includes,
                                          max_parameter_bytes >> 20));
    if (!decode_text(text)) throw bad_input(start + "is not a text file.");
    return with_plain_spaces(text);
  }

  void take(const std::string &statement, const std::string &origin, const Path &folder) {
    if (++n_statements > 2 * max_settings || file.settings.size() + file.sections.size() >= max_settings)
      throw bad_input(fmt::format("{}: this goes past the limit of {} settings.", origin, max_settings));
    const std::size_t space = std::min(statement.find(' '), statement.size());
    const std::string word = folded(statement.substr(0, space)), rest = trimmed(statement.substr(space));
    if (word == "set") {
      add_setting(rest, origin, folder);
    } else if (word == "subsection" && !rest.empty()) {
      open_section(rest, origin);
    } else if (word == "end" && rest.empty()) {
      if (section.section.empty()) throw bad_input(origin + ": this 'end' closes no subsection.");
      section = {};
    } else if (word == "include" && !rest.empty()) {
      read(folder / bare_value(rest), origin + ": ");
    } else if (!statement.empty()) {
      const bool braces = statement.find_first_of("{}") != std::string::npos;
      throw bad_input(origin + ": cannot understand " + in_quotes(statement) + (braces ? ". Braces are not used" : "") +
                      ". A line is 'set KEY = VALUE', 'subsection NAME', 'end' or 'include FILE'; one that goes on "
                      "ends in a backslash.");
    }
  }

  void open_section(const std::string &name, const std::string &origin) {
    if (!section.section.empty())
      throw bad_input(section.origin + ": the subsection " + in_quotes(section.section) +
                      " is not closed by 'end' before " + in_quotes(name) + " begins (" + origin +
                      "). Subsections have no nesting.");
    section = {name, "", "", origin, {}};
    file.sections.push_back(section);
  }

  void add_setting(const std::string &assignment, const std::string &origin, const Path &folder) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos || equals == 0)
      throw bad_input(origin + ": " + in_quotes("set " + assignment) + " is not of the form 'set KEY = VALUE'.");
    const Setting setting = {section.section, trimmed(assignment.substr(0, equals)),
                             bare_value(assignment.substr(equals + 1)), origin, folder};
    const auto [first, is_new] = origins.emplace(std::pair(folded(setting.section), folded(setting.key)), origin);
    if (!is_new) throw bad_input(setting.where() + " is set twice. It is first set in " + first->second + ".");
    // As in deal.II, the later of two files wins.
    const auto [place, is_first] = places.emplace(first->first, std::pair(file.settings.size(), open_files.size()));
    if (is_first) return file.settings.push_back(setting);
    auto &[index, depth] = place->second;
    if (std::exchange(depth, open_files.size()) < open_files.size())
      file.warnings.push_back(file.settings[index].where() + " has no effect, since " + origin +
                              " sets it again. Put the include first.");
    file.settings[index] = setting;
  }

  ParameterFile &file;
  Setting section;
  using Name = std::pair<std::string, std::string>;
  /// Of the keys in the file that is being read.
  std::map<Name, std::string> origins;
  /// Of all keys: their place among the settings, and how deeply their file is included.
  std::map<Name, std::pair<std::size_t, std::size_t>> places;
  std::vector<std::string> open_files;
  int n_files = 0, n_statements = 0;
  std::size_t n_bytes = 0;
};

/// It keeps its place, so the later definitions follow it. A new name is refused, as it would have no effect.
void replace_definition(Setting *list, const std::string &name, const std::string &formula) {
  const std::string start = "--set " + in_quotes("Definitions/" + name) + ": ";
  if (formula.empty() || formula.find(';') != std::string::npos)
    throw bad_input(start + "it takes one formula. Give each definition a --set of its own.");
  std::vector<std::string> items = split(list ? list->value : "", ';'), names;
  for (std::string &item : items) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) continue;
    names.push_back(trimmed(item.substr(0, equals)));
    if (names.back() == name) item = fmt::format("{} = {}", name, formula);
  }
  if (!list || std::count(names.begin(), names.end(), name) == 0)
    throw bad_input(start + "there is no such definition." + suggestion(name, names) +
                    (names.empty() ? " The case has none." : " The case has " + listed(names) + "."));
  list->value = fmt::format("{}", fmt::join(items, "; "));
  if (list->origin.find(command_line) == std::string::npos) list->origin += std::string(" and ") + command_line;
}

}  // namespace

std::string Setting::where() const { return origin + ": " + shortened(path(), 120); }

ParameterFile ParameterFile::read(const Path &path) {
  ParameterFile file;
  file.path = path;
  Reader(file).read(path, "");
  return file;
}

void ParameterFile::set(const std::string &assignment) {
  // A boundary's name may hold a slash or an equals sign, but a key cannot.
  std::size_t equals = assignment.find('=');
  if (starts_with(folded(assignment), "boundary ") && assignment.find('/') > equals)
    equals = assignment.find('=', assignment.find('/'));
  if (equals == std::string::npos)
    throw bad_input("--set " + in_quotes(assignment) + " is not of the form 'Section/Key=value'.");
  const std::string name = with_plain_spaces(assignment.substr(0, equals));
  const std::size_t slash = name.rfind('/');
  const std::string section = slash == std::string::npos ? "" : trimmed(name.substr(0, slash)),
                    key = trimmed(name.substr(slash + 1)), value = bare_value(assignment.substr(equals + 1));
  if (folded(section) == "definitions") return replace_definition(find("", "Definitions"), key, value);
  set(section, key, value);
}

void ParameterFile::set(const std::string &section, const std::string &key, const std::string &value) {
  const Setting setting = {section, key, value, command_line, path.parent_path()};
  if (!setting.section.empty()) sections.push_back({setting.section, "", "", command_line, {}});
  Setting *earlier = find(setting.section, setting.key);
  (earlier ? *earlier : settings.emplace_back()) = setting;
}

Setting *ParameterFile::find(const std::string &section, const std::string &key) {
  const std::string wanted_section = folded(section), wanted_key = folded(key);
  for (Setting &setting : settings)
    if (folded(setting.key) == wanted_key && folded(setting.section) == wanted_section) return &setting;
  return nullptr;
}

}  // namespace crkfr
