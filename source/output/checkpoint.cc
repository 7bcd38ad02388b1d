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
    const std::vector<Coordinates> &points = space.geometry.points(space.mesh.cell(cell));
    for (std::size_t node = 0; node < points.size(); node += extras.points ? 1 : points.size() - 1)
      values.insert(values.end(), points[node].begin(), points[node].begin() + space.element.dim);
    for (const auto &[name, field] : carried) append(field[place.batch]);
  }

  int state_size() const { return space.element.n_nodes * space.physics.variables.n_named(); }
  int extra_size() const { return extras.size(space.element.dim, space.element.n_nodes); }

  const Discretisation &space;
  const BatchArray &u;
  const CarriedFields &carried;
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

nlohmann::json to_json(const Recipe &recipe) {
  nlohmann::json operations = nlohmann::json::array();
  for (const Recipe::Operation &operation : recipe.operations) {
    nlohmann::json &entry = operations.emplace_back(nlohmann::json::array({operation.name}));
    if (operation.operands.empty()) entry.push_back(operation.constant);
    for (const int operand : operation.operands) entry.push_back(operand);
  }
  return {{"operations", operations}, {"results", recipe.results}};
}

nlohmann::json description_of(const std::vector<FixedParameter> &fixed, const Physics &physics) {
  nlohmann::json description = {{"fixed", fixed},
                                {"primitive", physics.variables.primitive_names},
                                {"variables", physics.variables.stored_names()}};
  description["conversions"] = nullptr;
  if (const std::optional<Conversions> conversions = physics.conversions())
    description["conversions"] = {{"to_primitive", to_json(conversions->to_primitive)},
                                  {"to_conserved", to_json(conversions->to_conserved)},
                                  {"complete", to_json(conversions->complete)}};
  return description;
}

nlohmann::json header_of(const std::vector<FixedParameter> &fixed, const Progress &progress, const Contents &contents) {
  const Discretisation &space = contents.space;
  nlohmann::json header = description_of(fixed, space.physics);
  header.update({{"cells", space.mesh.n_cells()},
                 {"values_per_cell", contents.state_size()},
                 {"dimension", space.element.dim},
                 {"degree", space.element.degree},
                 {"extras", contents.extras},
                 {"progress", progress},
                 {"observers", nlohmann::json::object()}});
  for (const auto &[observer, memory] : progress.memories) {
    for (const auto &[name, number] : memory.numbers)
      // JSON has no infinity.
      header["observers"][observer][name] =
          std::isinf(number) ? nlohmann::json(number > 0 ? "inf" : "-inf") : nlohmann::json(number);
    for (const auto &[name, lines] : memory.texts) header["observers"][observer][name] = lines;
  }
  return header;
}

}  // namespace

std::string describe_equations(const std::vector<FixedParameter> &fixed, const Physics &physics) {
  std::vector<FixedParameter> equations;
  std::copy_if(fixed.begin(), fixed.end(), std::back_inserter(equations), [](const FixedParameter &entry) {
    return starts_with(entry.name, "Equations/") || entry.name == "Mesh/Cells";
  });
  return as_text(description_of(equations, physics));
}

void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const BatchArray &u, const CarriedFields &carried) {
  const bool curved = space.batches.curved;
  Contents contents = {space, u, carried, {space.mesh.top_step_level() > 0, curved, !curved, {}}};
  for (const auto &[name, field] : carried) contents.extras.carried[name] = field.batch_size() / space.element.n_nodes;
  std::string header = as_text(header_of(fixed, progress, contents));
  mpi::broadcast(header);  // the ranks' timings differ
  const std::uint32_t version = newest_version;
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
