#include "checkpoint_format.h"

#include "crkfr/subcells/grid.h"
#include "crkfr/subcells/point_values.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

using namespace checkpoint_format;

struct Contents {
  std::vector<double> record_of(int cell) const {
    std::vector<double> values;
    values.reserve(state_size() + extra_size());
    const Batches::Place place = space.batches.place(cell);
    const auto append = [&](ConstNodes nodes) {
      for_each_entry(nodes, [&](int node, int v) { values.push_back(lane(nodes[node][v], place.lane)); });
    };
    append(solution.u[place.batch].columns(0, space.physics.variables.n_named()));
    if (extras.step_level) values.push_back(space.mesh.step_level(cell));
    if (extras.load) values.push_back(space.mesh.load(cell));
    const std::vector<Coordinates> &points = space.geometry.points(space.mesh.cell(cell));
    for (std::size_t node = 0; node < points.size(); node += extras.points ? 1 : points.size() - 1)
      values.insert(values.end(), points[node].begin(), points[node].begin() + space.element.dim);
    for (const auto &[name, field] : carried) append(field[place.batch]);
    return values;
  }

  std::vector<double> subcells_of(int cell) const {
    const ConstNodes chunks = solution.captured[space.batches.place(cell)].u;
    return SubcellGrid::from_chunks(chunks.columns(0, space.physics.variables.n_named()),
                                    SubcellGrid::of(space.element).n_subcells);
  }

  RecordLayout layout() const {
    return {space.mesh.n_cells(), state_size() + extra_size(),
            space.subcell_size() / space.n_variables * space.physics.variables.n_named()};
  }
  int state_size() const { return space.element.n_nodes * space.physics.variables.n_named(); }
  int extra_size() const { return extras.size(space.element.dim, space.element.n_nodes); }

  const Discretisation &space;
  const Solution &solution;
  const CarriedFields &carried;
  RecordExtras extras;
};

/// `values_of` takes an own cell, and `first` is the place of the first record among all.
template <class ValuesOf>
void write_part(OutputFile &file, const Preamble &preamble, const Contents &contents, const std::vector<int> &cells,
                long first, const ValuesOf &values_of) {
  std::string block;
  long index = first;
  for (const int cell : cells) {
    const std::vector<double> values = values_of(cell);
    const CellKey &key = contents.space.mesh.cell(cell);
    const RecordStart start = {key,
                               record_checksum(preamble, index++, key, values.data(), static_cast<int>(values.size()))};
    block.append(bytes_of(&start)).append(bytes_of(values.data(), values.size()));
    if (block.size() < (4U << 20) && cell != cells.back()) continue;
    file.write_locked_at(contents.layout().offset_of(preamble, index) - block.size(), block);
    block.clear();
  }
}

void write_records(const Path &path, const Preamble &preamble, const Contents &contents) {
  std::vector<int> own, captured;
  for (int cell = 0; cell < contents.space.mesh.n_own_cells(); ++cell) {
    own.push_back(cell);
    if (contents.solution.captured.has(contents.space.batches.place(cell))) captured.push_back(cell);
  }
  const long first = mpi::sum_before(static_cast<long>(own.size())),
             first_captured = contents.space.mesh.n_cells() + mpi::sum_before(static_cast<long>(captured.size()));
  mpi::collectively([&] {
    OutputFile file(path, OutputFile::keep);
    write_part(file, preamble, contents, own, first, [&](int cell) { return contents.record_of(cell); });
    write_part(file, preamble, contents, captured, first_captured,
               [&](int cell) { return contents.subcells_of(cell); });
    file.flush_to_disk();
    file.drop_from_cache();
    file.close();
  });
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
  const Variables &variables = space.physics.variables;
  header["positive"] = header["flat"] = nlohmann::json::array();
  for (int v = 0; v < variables.n_named(); ++v) {
    if (variables.required[v]) header["positive"].push_back(variables.primitive_names[v]);
    if (is_flat_at_faces(variables)[v]) header["flat"].push_back(variables.primitive_names[v]);
  }
  header["captured"] = std::lround(contents.solution.survey.n_captured);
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

std::string describe_equations(const std::vector<FixedParameter> &fixed, const Physics &physics, int degree) {
  std::vector<FixedParameter> equations;
  std::copy_if(fixed.begin(), fixed.end(), std::back_inserter(equations), [](const FixedParameter &entry) {
    return starts_with(entry.name, "Equations/") || entry.name == "Mesh/Cells";
  });
  nlohmann::json description = description_of(equations, physics);
  description["degree"] = degree;
  return as_text(description);
}

void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const Solution &solution, const CarriedFields &carried) {
  const bool curved = space.batches.curved;
  Contents contents = {
      space, solution, carried, {space.mesh.top_step_level() > 0, curved, !curved, {}, space.mesh.is_grouped()}};
  for (const auto &[name, field] : carried) contents.extras.carried[name] = field.batch_size() / space.element.n_nodes;
  std::string header = as_text(header_of(fixed, progress, contents));
  mpi::broadcast(header);  // the ranks' timings differ
  const std::uint32_t version = newest_version;
  const Preamble preamble = {magic, version, checksum({bytes_of(&version), header}), header.size()};
  const Path target = folder / file_names::checkpoint, aside = target.string() + ".partial";
  try {
    mpi::on_root(
        [&] { OutputFile(aside, OutputFile::replace).write_locked_at(0, std::string(bytes_of(&preamble)) + header); });
    write_records(aside, preamble, contents);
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
