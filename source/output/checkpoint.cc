#include "checkpoint_format.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

using namespace checkpoint_format;

struct Contents {
  void append_record(int cell, std::vector<double> &values) const {
    const Batches::Place place = space.batches.place(cell);
    const auto append = [&](ConstNodes nodes) {
      for_each_entry(nodes, [&](int node, int v) { values.push_back(lane(nodes[node][v], place.lane)); });
    };
    append(u[place.batch].columns(0, space.physics.variables.n_named()));
    if (extras.step_level) values.push_back(space.mesh.step_level(cell));
    if (extras.points)
      for (const Coordinates &point : space.geometry.points(space.mesh.cell(cell)))
        values.insert(values.end(), point.begin(), point.begin() + space.element.dim);
    if (!extras.averages.empty()) append(sums[place.batch]);
  }

  int state_size() const { return space.element.n_nodes * space.physics.variables.n_named(); }
  int extra_size() const { return extras.size(space.element.dim, space.element.n_nodes); }

  const Discretisation &space;
  const BatchArray &u, &sums;
  RecordExtras extras;
};

void write_records(const Path &path, const Preamble &preamble, long first, const Contents &contents) {
  OutputFile file(path, OutputFile::keep);
  const Mesh &mesh = contents.space.mesh;
  const int size = contents.state_size() + contents.extra_size();
  std::vector<double> values;
  std::string block;
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
    values.clear();
    contents.append_record(cell, values);
    const RecordStart start = {mesh.cell(cell),
                               record_checksum(preamble, first + cell, mesh.cell(cell), values.data(), size)};
    block.append(bytes_of(&start)).append(bytes_of(values.data(), size));
    if (block.size() < (4U << 20) && cell + 1 < mesh.n_own_cells()) continue;
    file.write_locked_at(record_offset(preamble, first + cell + 1, size) - block.size(), block);
    block.clear();
  }
  file.flush_to_disk();
  file.drop_from_cache();
  file.close();
}

std::string as_text(const nlohmann::json &json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

std::vector<std::string> describe_averages(const Quantities &averages) {
  std::vector<std::string> texts(averages.size());
  for (int i = 0; i < averages.size(); ++i)
    texts[i] = averages.columns[i] + " = " + replaced(averages.formulas[i], " ", "");
  return texts;
}

std::string describe_equations(const std::vector<FixedParameter> &fixed, const Variables &variables) {
  std::vector<FixedParameter> equations;
  std::copy_if(fixed.begin(), fixed.end(), std::back_inserter(equations), [](const FixedParameter &entry) {
    return starts_with(entry.name, "Equations/") || entry.name == "Mesh/Cells";
  });
  return as_text(
      {{"fixed", equations}, {"primitive", variables.primitive_names}, {"variables", variables.conserved_names}});
}

void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const BatchArray &u, const Quantities &averages,
                      const BatchArray &sums) {
  Contents contents = {space, u, sums, {space.mesh.top_step_level() > 0, space.batches.curved, {}}};
  if (progress.averaged.is_open()) contents.extras.averages = describe_averages(averages);
  std::string header = as_text({{"cells", space.mesh.n_cells()},
                                {"values_per_cell", contents.state_size()},
                                {"dimension", space.element.dim},
                                {"degree", space.element.degree},
                                {"variables", space.physics.variables.conserved_names},
                                {"extras", contents.extras},
                                {"fixed", fixed},
                                {"progress", progress},
                                {"largest_residual", progress.largest_residual},
                                {"last_history_time", progress.last_history_time},
                                {"pacing", progress.pacing},
                                {"averaged", progress.averaged}});
  mpi::broadcast(header);  // the ranks' timings differ
  const std::uint32_t version = contents.extra_size() > 0 ? 2 : 1;
  const Preamble preamble = {magic, version, checksum({bytes_of(&version), header}), header.size()};
  const Path target = folder / file_names::checkpoint, aside = target.string() + ".partial";
  const long first = mpi::sum_before(space.mesh.n_own_cells());
  try {
    mpi::on_root(
        [&] { OutputFile(aside, OutputFile::replace).write_locked_at(0, std::string(bytes_of(&preamble)) + header); });
    mpi::collectively([&] { write_records(aside, preamble, first, contents); });
    if (const std::string damage = find_damage(aside); !damage.empty())
      throw Failure(ExitCode::cannot_write,
                    fmt::format("Cannot write '{}': the file system has lost some of it, for when it is read back, {}. "
                                "Any earlier checkpoint is kept.",
                                target.string(), damage));
  } catch (const Failure &) {
    if (mpi::is_root()) std::remove(aside.c_str());
    throw;
  }
  mpi::on_root([&] {
    if (file_exists(target)) rename_file(target, folder / file_names::previous_checkpoint);
    rename_file(aside, target);
    flush_folder(folder.path);
  });
}

}  // namespace crkfr
