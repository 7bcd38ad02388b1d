// forces.csv and the surface files: what the fluid does to boundaries.
#include "crkfr/analysis/forces.h"
#include "crkfr/analysis/surface_values.h"
#include "crkfr/observers/observer.h"
#include "crkfr/output/collection.h"
#include "crkfr/output/vtu.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr const char *forces_file = "forces.csv", *curves_file = "surface.csv",
                     *surface_collection_file = "surface.pvd";

std::string surface_name(std::size_t number) { return fmt::format("surface_{:05}.vtu", number); }

/// A user may have files of these names, in a folder whose runs never wrote any.
bool has_ours(const Folder &folder) { return starts_with(folder.first_line(forces_file), "t,step,F_x,F_y,"); }

using Vector = Vec<double, 3>;

/// Names may hold commas and spaces themselves, so the longest that fits is taken.
void read_names(Section &section, const CoarseMesh &mesh, ForceSettings &result) {
  std::string rest =
      folded(section
                 .read({"Forces", "none",
                        "The boundaries for forces.csv and the surface files, with commas between their names."})
                 .value);
  while (!is_none(rest)) {
    int found = -1;
    std::size_t length = 0;
    for (int b = 0; b < static_cast<int>(mesh.boundary_names.size()); ++b)
      for (const std::string &name : {folded(mesh.boundary_names[b]), '"' + folded(mesh.boundary_names[b]) + '"'})
        if (name.size() > length && (rest == name || starts_with(rest, name + ",") || starts_with(rest, name + " "))) {
          found = b;
          length = name.size();
        }
    if (const std::string name = split(rest, ',')[0]; found < 0)
      throw section.error("the mesh has no boundary " + in_quotes(name) + ". It has " + listed(mesh.boundary_names) +
                          "." + suggestion(name, mesh.boundary_names));
    if (std::count(result.boundaries.begin(), result.boundaries.end(), found) > 0)
      throw section.error(in_quotes(mesh.boundary_names[found]) + " is named twice.");
    result.boundaries.push_back(found);
    result.names.push_back(mesh.boundary_names[found]);
    rest.erase(0, rest.find_first_not_of(", ", length));
  }
}

/// `idle` says why the key is not used, if it is not.
Vector read_vector(Section &section, const Key &key, int dim, const Vector &usual, const std::string &idle) {
  const std::vector<double> given = section.numbers(key, dim);
  if (!idle.empty()) section.has_no_effect(idle);
  return given.empty() ? usual : Vector::from([&](int d) { return d < dim ? given[d] : 0; });
}

Coordinates direction(const Section &section, const Vector &vector, const std::string &complaint) {
  if (!(dot(vector, vector) > 1e-20)) throw section.error(complaint);
  return (1 / std::sqrt(dot(vector, vector)) * vector).entries;
}

void read_references(Section &section, double speed, const std::string &idle, ForceSettings &result) {
  const auto read = [&](const Key &key) {
    const std::optional<double> value = section.optional_number(key);
    if (!idle.empty()) section.has_no_effect(idle);
    return value;
  };
  const double density =
      read({"Reference density", "1", "The density in those coefficients.", Range::above(0)}).value_or(1);
  const double area =
      read({"Reference area", "1", "The area in those coefficients. In a plane it is a length.", Range::above(0)})
          .value_or(1);
  const auto pressure =
      read({"Reference pressure", "none",
            "The stream's pressure, which all coefficients take off. They need it on a surface that is not closed. "
            "With it, the surface files have C_p, C_f and y_plus, and forces.csv has C_M."});
  result.reference_length =
      read({"Reference length", "none", "The length in C_M. None means the Reference area in a plane, and else 1.",
            Range::above(0)})
          .value_or(result.n_directions == 2 ? area : 1);
  result.dynamic_pressure = 0.5 * speed * speed * density;
  result.reference_force = result.dynamic_pressure * area;
  if (idle.empty()) result.reference_pressure = pressure;
}

/// Over the domain. Collective.
double mean_density(const Discretisation &space, const BatchArray &u) {
  NodeArray values(space.element.n_nodes, space.physics.variables.n_positives());
  Simd mass(0.), volume(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.reported(u[batch], values);
    for (int node = 0; node < space.element.n_nodes; ++node) {
      mass += space.batches.volume_weight(batch, node) * values[node][0];
      volume += space.batches.volume_weight(batch, node);
    }
  }
  return mpi::sum(sum_of_lanes(mass)) / mpi::sum(sum_of_lanes(volume));
}

bool is_near_one(double density) { return std::abs(density - 1) <= 0.01; }

/// Whether that is the mean density on a boundary, as at the inflow of a compressible stream. Collective.
bool has_boundary_at_unit_density(Run &run) {
  const Discretisation &space = run.space();
  NodeArray states(space.element.n_face_nodes, space.n_variables),
      values(space.element.n_face_nodes, space.physics.variables.n_positives());
  std::vector<double> masses(space.problem.boundaries.size(), 0.), areas = masses;
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
    patch.gather(run.solution().u, 0, states);
    space.physics.reported(states, values);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Simd area = patch.weights[k] * patch.normal_length(k);
      masses[patch.faces.boundary] += sum_of_lanes(area * values[k][0]);
      areas[patch.faces.boundary] += sum_of_lanes(area);
    }
  }
  masses = mpi::sum(masses);
  areas = mpi::sum(areas);
  for (std::size_t b = 0; b < areas.size(); ++b)
    if (is_near_one(masses[b] / areas[b])) return true;
  return false;
}

ForceSettings read_forces(Section &section, const CoarseMesh &mesh, const Physics &physics) {
  ForceSettings result;
  result.dim = mesh.dim;
  result.n_directions = physics.n_directions;
  read_names(section, mesh, result);
  std::string idle = result.boundaries.empty() ? "without Output/Forces" : "";
  result.moment_centre =
      read_vector(section, {"Moment centre", "", "The point about which moments are taken. None means the origin."},
                  mesh.dim, Vector::zero(), idle)
          .entries;
  const auto speed = section.optional_number(
      {"Reference speed", "none", "With it, forces.csv has the coefficients of drag and lift.", Range::above(0)});
  if (!idle.empty()) section.has_no_effect(idle);
  if (idle.empty() && !speed) idle = "without Output/Reference speed";

  read_references(section, speed.value_or(0), idle, result);
  const Vector drag =
      direction(section,
                read_vector(section, {"Drag direction", "", "The direction of the stream. None means x."}, mesh.dim,
                            {{1, 0, 0}}, idle),
                "it must not be zero.");
  const Vector usual = std::abs(drag[2]) < 0.999 ? cross(Vector{{0, 0, 1}}, drag) : Vector{{0, 1, 0}};
  const Vector lift = read_vector(
      section,
      {"Lift direction", "", "Its part across the stream counts. None means a quarter turn about z from the stream."},
      mesh.dim, usual, idle);
  result.drag_direction = drag.entries;
  result.lift_direction = direction(section, lift - dot(lift, drag) * drag, "it must not lie along the stream.");
  return result;
}

class Forces final : public Observer {
 public:
  Forces(Parameters &parameters, Case &input) {
    Section section(parameters, "Output");
    settings = input.output.forces = read_forces(section, input.mesh, *input.problem.physics);
    std::vector<int> &watched = input.problem.watched_boundaries;
    watched.insert(watched.end(), settings.boundaries.begin(), settings.boundaries.end());
    assumes_density =
        !parameters.file.find("Output", "Reference density") && input.problem.physics->variables.n_densities > 0;
    checked_names(forces_file, force_names(settings), parameters, input);
    checked_names(curves_file, surface_columns(settings), parameters, input);
  }

  void remember(Memory &memory) override { memory.keep("began_at_unit_density", began_at_unit_density); }

  void check(Run &run) override {
    if (settings.boundaries.empty() || settings.reference_force == 0) return;
    if (!settings.reference_pressure) refuse_open_surface(run);
    if (assumes_density && !began_at_unit_density) refuse_other_density(run);
  }

  void protect(const Folder &folder) const override {
    if (!settings.boundaries.empty() && !has_ours(folder))
      folder.refuse_to_replace({forces_file, curves_file, surface_collection_file});
  }

  void open(Run &run) override {
    const std::vector<double> &times = run.progress.frame_times;
    const bool is_ours = has_ours(*run.folder);
    if (is_ours) run.folder->remove_numbered("surface", "vtu", times.size());
    if (is_ours && !run.resumes()) run.folder->remove({surface_collection_file, curves_file, forces_file});
    if (settings.boundaries.empty()) {
      if (is_ours && run.resumes()) cut_back(run);
      return;
    }
    table = &run.open_rows(forces_file, force_names(settings));
    surfaces.emplace(*run.folder / surface_collection_file, surface_name, times);
    curves = &run.open_table(curves_file, surface_columns(settings), 0, times.empty() ? -1 : times.back());
  }

  bool is_due(const Run &run) const override { return table && (run.occasion.is_row || run.occasion.is_frame); }

  void look(Run &run) override {
    const std::vector<SurfaceNode> own = on_boundaries(run.solver.report(run.time()).surface, settings.boundaries);
    if (run.occasion.is_row) run.append_row(*table, forces(settings, own));
    if (run.occasion.is_frame)
      run.write([&] { write_surfaces(run, mpi::joined(mpi::exchange<SurfaceNode>({{0, own}}))); });
  }

 private:
  void refuse_open_surface(Run &run) const {
    const std::vector<std::string> names =
        open_surface(settings, on_boundaries(run.solver.stepper().sweep.boundaries.loads.nodes(), settings.boundaries));
    if (!names.empty())
      throw bad_input(run.parameters.at("Output", "Reference speed").where + ": the surface of " + listed(names) +
                      " is not closed, so its coefficients depend on the pressure behind it. Set Output/Reference "
                      "pressure, usually to that of the stream.");
  }

  void refuse_other_density(Run &run) {
    const double density = mean_density(run.space(), run.solution().u);
    began_at_unit_density = is_near_one(density) || has_boundary_at_unit_density(run);
    if (!began_at_unit_density)
      throw bad_input(
          fmt::format("{} is left at 1, but the fluid's mean density is {:.4g}, so the coefficients would be off by "
                      "that factor. Set it to the stream's density.",
                      run.parameters.at("Output", "Reference density").where, density));
  }

  /// Files that are no longer asked for stay, up to the checkpoint.
  static void cut_back(Run &run) {
    const std::vector<double> &times = run.progress.frame_times;
    run.open_rows(forces_file, {});
    if (run.folder->holds(curves_file)) run.open_table(curves_file, {"t"}, 0, times.back());
    const Collection rewritten(*run.folder / surface_collection_file, surface_name, times);
  }

  /// The root has all nodes.
  void write_surfaces(Run &run, const std::vector<SurfaceNode> &nodes) {
    const Element &element = run.space().element;
    curves->append(surface_rows(settings, element, run.time(), nodes));
    if (!run.input.output.vtu) return;
    mpi::on_root(
        [&] { write_surface(*run.folder / surface_name(run.frame_number()), run.time(), element, settings, nodes); });
    surfaces->add_last(run.progress.frame_times);
  }

  bool assumes_density, began_at_unit_density = false;
  ForceSettings settings;
  Table *table = nullptr, *curves = nullptr;
  std::optional<Collection> surfaces;
};

const ObserverRegistration<Forces> registration("forces", observer_rank::writing + 30);

}  // namespace
}  // namespace crkfr
