#include "crkfr/observers/statistics.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {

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
  std::vector<std::string> lines = {fmt::format("{}", fmt::join(values, " "))};
  memory.keep(name, lines);
  if (memory.is_saving || lines.size() != 1) return;
  values.clear();
  for (const std::string &word : words_of(lines[0])) values.push_back(std::strtod(word.c_str(), nullptr));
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

std::string to_text(const Directions &along) {
  std::vector<char> axes;
  for (int d = 0; d < 3; ++d)
    if (along[d]) axes.push_back("xyz"[d]);
  return axes.empty() ? "none" : fmt::format("{}", fmt::join(axes, ", "));
}

Failure would_drop(const Run &run, const std::string &sums, const std::string &keys) {
  return bad_input(
      fmt::format("The checkpoint holds {}, which this run would drop. To go on with them, set {}. To end "
                  "all averages and begin anew, set Output/Average from = {} or later.",
                  sums, keys, run.time()));
}

void MeansFile::open(Run &run, bool is_ours, bool have_ended) const {
  const Folder &folder = *run.folder;
  if (!run.resumes()) {
    if (is_ours) folder.remove({name()});
    folder.remove_numbered(stem + "_until", "csv", 0);
  } else if (is_ours && have_ended) {
    mpi::on_root([&] {
      // One that is there is from an earlier try to go on from this checkpoint, which may have replaced the file.
      const Path copy = folder / fmt::format("{}_until_{:05}.csv", stem, run.progress.steps);
      if (file_exists(folder / name()) && !file_exists(copy))
        replace_file(copy, read_file(folder / name(), "the table", std::numeric_limits<std::size_t>::max()));
    });
  }
}

void MeansFile::replace(Run &run, const std::vector<std::string> &columns, const std::vector<double> &rows) const {
  run.write([&] {
    mpi::on_root([&] {
      std::string text = csv_header(columns);
      for (std::size_t i = 0; i < rows.size(); ++i)
        text += fmt::format("{:.17g}{}", rows[i], (i + 1) % columns.size() == 0 ? '\n' : ',');
      replace_file(*run.folder / name(), text);
    });
  });
}

}  // namespace crkfr
