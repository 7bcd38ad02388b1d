#include "crkfr/observers/statistics.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

std::string to_line(const std::vector<double> &values) { return fmt::format("{}", fmt::join(values, " ")); }

std::vector<double> from_line(const std::string &line) {
  std::vector<double> values;
  for (const std::string &word : words_of(line)) values.push_back(std::strtod(word.c_str(), nullptr));
  return values;
}

}  // namespace

Directions read_directions(Section &section, int dim) {
  Directions along = {};
  const Key key = {"Average along", "none",
                   "The directions in which the flow is alike, as in: x, z. The Averages are also averaged along "
                   "these, into profiles.csv."};
  if (is_none(section.read(key).value)) return along;
  for (const int d : section.choices(key, {"x", "y", "z"})) {
    if (d >= dim) throw section.error("a plane has no direction z.");
    along[d] = true;
  }
  return along;
}

void keep(Memory &memory, const std::string &name, std::vector<double> &values) {
  std::vector<std::string> lines = {to_line(values)};
  memory.keep(name, lines);
  if (!memory.is_saving && lines.size() == 1) values = from_line(lines[0]);
}

void keep(Memory &memory, BatchMeans &batches) {
  memory.keep("samples_per_batch", batches.samples_per_batch);
  memory.keep("samples_since_mark", batches.samples_since_mark);
  std::vector<double> times;
  for (const BatchMeans::Mark &mark : batches.marks) times.push_back(mark.time);
  keep(memory, "marks", times);
  batches.marks.resize(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    batches.marks[i].time = times[i];
    keep(memory, fmt::format("mark_{}", i), batches.marks[i].integrals);
    if (batches.marks[i].integrals.size() == batches.marks[0].integrals.size()) continue;
    batches = {};
    return;
  }
}

std::vector<std::string> with_errors(std::vector<std::string> names) {
  for (std::size_t i = 0, count = names.size(); i < count; ++i) names.push_back("error_" + names[i]);
  return names;
}

void replace_table(Run &run, const std::string &file, const std::vector<std::string> &columns,
                   const std::vector<double> &rows) {
  run.write([&] {
    mpi::on_root([&] {
      std::string text = csv_header(columns);
      for (std::size_t i = 0; i < rows.size(); ++i)
        text += fmt::format("{:.17g}{}", rows[i], (i + 1) % columns.size() == 0 ? '\n' : ',');
      replace_file(*run.folder / file, text);
    });
  });
}

}  // namespace crkfr
