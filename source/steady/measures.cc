#include "crkfr/steady/measures.h"

#include "crkfr/support/mpi.h"

namespace crkfr {
namespace {

constexpr double least_variation = 1e-6, least_share_of_others = 1e-3;
constexpr double many_crossings = 300;

/// The largest value less the least, in each of the first columns.
std::vector<double> ranges(const Discretisation &space, const BatchArray &values, int n_columns) {
  std::vector<double> ends(2 * n_columns, -HUGE_VAL), result(n_columns);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for_each_entry(values[batch].columns(0, n_columns), [&](int node, int v) {
      ends[v] = std::max(ends[v], largest(values[batch][node][v]));
      ends[n_columns + v] = std::max(ends[n_columns + v], largest(-values[batch][node][v]));
    });
  ends = mpi::max(ends);
  for (int v = 0; v < n_columns; ++v) result[v] = ends[v] + ends[n_columns + v];
  return result;
}

double largest_viscosity(const Discretisation &space, const BatchArray &u) {
  const BatchArray points = node_points(space);
  NodeArray primitives = space.new_batch(), values(space.element.n_nodes, 1);
  double most = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    space.physics.viscosity->evaluate_nodes(points[batch], 0, primitives, values, {});
    for (int node = 0; node < space.element.n_nodes; ++node) most = std::max(most, largest(*values[node]));
  }
  return mpi::max(most);
}

double length_of_domain(const Discretisation &space) {
  const std::vector<double> extents = ranges(space, node_points(space), 3);
  return *std::max_element(extents.begin(), extents.end());
}

/// The largest in the domain, for each variable that diffuses: its flux for a unit slope of itself.
std::vector<double> diffusivities(const Discretisation &space, const BatchArray &u) {
  DiffusionKernels &kernels = *space.kernels.diffusion;
  const std::vector<double> sizes = largest_sizes(space, u);
  NodeArray shifted = space.new_batch(), w = shifted, slopes = shifted, fluxes = shifted;
  const BatchArray points = node_points(space);
  NodeArray along_y(space.element.n_nodes, 3);
  fill(along_y.view().columns(1, 1), Simd(1.));
  std::vector<double> most(space.physics.n_diffused, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    kernels.variables(u[batch], space.diffused_part(w.view()));
    for (int i = 0; i < space.physics.n_diffused; ++i) {
      const int v = space.physics.first_diffused + i;
      const double step = 1e-3 * sizes[v];
      copy(u[batch], shifted);
      for (int node = 0; node < space.element.n_nodes; ++node) shifted[node][v] += Simd(step);
      kernels.variables(shifted, space.diffused_part(slopes.view()));
      add_scaled(slopes, Simd(-1.), w, slopes);
      fill(fluxes, Simd(0.));
      kernels.add_penalty(u[batch], space.diffused_part(slopes.view()), along_y.view().columns(1, 1), along_y, 1 / step,
                          space.diffused_part(fluxes.view()), points[batch].columns(0, space.problem.medium ? 3 : 0));
      for (int node = 0; node < space.element.n_nodes; ++node) most[i] = std::max(most[i], largest(fluxes[node][v]));
    }
  }
  return mpi::max(most);
}

}  // namespace

std::vector<double> largest_sizes(const Discretisation &space, const BatchArray &u) {
  const Variables &variables = space.physics.variables;
  SimdArray at_node(space.n_variables), most(space.n_variables, Simd(0.));
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      variables.typical_sizes(u[batch][node], at_node.data(), 1);
      for (int v = 0; v < space.n_variables; ++v) most[v] = max(most[v], at_node[v]);
    }
  std::vector<double> sizes(space.n_variables);
  std::transform(most.begin(), most.end(), sizes.begin(), largest);
  sizes = mpi::max(sizes);
  // ν̃ may die out.
  if (const std::optional<int> modelled = variables.modelled_viscosity)
    sizes[*modelled] = std::max(sizes[*modelled], largest_viscosity(space, u));
  // ψ is an error of B.
  if (const Variables::Placed *magnetic = variables.first_of(Field::magnetic))
    for (const Variables::Placed &field : variables.fields)
      if (field.kind == Field::scalar) sizes[field.first] = std::max(sizes[field.first], sizes[magnetic->first]);
  const double greatest = *std::max_element(sizes.begin(), sizes.end());
  // A system of formulas may have a variable of which nothing is known but that it is still 0, or nearly.
  for (const Variables::Placed &field : variables.fields)
    for (int v = field.first; v < field.first + field.n_components; ++v)
      if (!(sizes[v] > (field.kind == Field::scalar || field.kind == Field::vector ? 1e-12 * greatest : 0)))
        sizes[v] = greatest > 0 ? greatest : 1;
  return sizes;
}

std::vector<double> variations(const Discretisation &space, const BatchArray &u) {
  const Variables &variables = space.physics.variables;
  std::vector<double> result = ranges(space, u, variables.n_conserved());
  const std::vector<double> sizes = largest_sizes(space, u);
  double most = 0;
  for (int v = 0; v < variables.n_conserved(); ++v) most = std::max(most, result[v] / sizes[v]);
  for (const Variables::Placed &field : variables.fields) {
    if (field.kind == Field::given) continue;
    const double least = std::max(least_variation, field.kind == Field::positive ? least_share_of_others * most : 0);
    const auto first = result.begin() + field.first, last = first + field.n_components;
    std::fill(first, last, std::max(*std::max_element(first, last), least * sizes[field.first]));
  }
  return result;
}

bool is_uniform(const Discretisation &space, const BatchArray &u) {
  const std::vector<double> spans = ranges(space, u, space.physics.variables.n_conserved()),
                            sizes = largest_sizes(space, u);
  return std::equal(spans.begin(), spans.end(), sizes.begin(),
                    [](double span, double size) { return span <= 1e-12 * size; });
}

double diffusion_time(const Discretisation &space, const BatchArray &u) {
  if (!space.kernels.diffusion) return 0;
  const std::vector<double> all = diffusivities(space, u);
  const double greatest = *std::max_element(all.begin(), all.end()), length = length_of_domain(space);
  double time = 0;
  // What is less is the rounding of one that does not diffuse, as a mixture's only species.
  for (const double diffusivity : all)
    if (diffusivity > 1e-9 * greatest) time = std::max(time, length * length / diffusivity);
  return time;
}

double residence_time(const Sweep &sweep, const BatchArray &u) {
  const Discretisation &space = sweep.space;
  const Variables::Placed *velocity = space.physics.variables.first_of(Field::velocity);
  NodeArray values(space.element.n_face_nodes, space.n_variables);
  Simd inflow(0.), volume(0.);
  for (const BoundaryPatch &patch : sweep.patches) {
    if (!velocity || !patch.condition.is_open()) continue;
    patch.gather(u, 0, values);
    space.physics.to_primitive(values, values);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd outwards(0.);
      for (int d = 0; d < space.element.dim; ++d) outwards += values[k][velocity->first + d] * patch.normals[k][d];
      inflow += patch.weights[k] * max(-outwards, Simd(0.));
    }
  }
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) volume += space.batches.volume_weight(batch, node);
  const std::vector<double> sums = mpi::sum({sum_of_lanes(volume), sum_of_lanes(inflow)});
  return sums[1] > 0 ? sums[0] / sums[1] : HUGE_VAL;
}

bool may_be_slow(const Sweep &sweep, const Solution &solution) {
  const Discretisation &space = sweep.space;
  const double speed = solution.survey.frequency / space.batches.inverse_width,
               least = many_crossings * length_of_domain(space) / speed;
  return !(residence_time(sweep, solution.u) < least) &&
         (!space.kernels.diffusion || !(diffusion_time(space, solution.u) < least) || speed == 0);
}

std::vector<double> root_mean_squares(const Discretisation &space, const BatchArray &values) {
  const int n_variables = space.physics.variables.n_conserved();
  std::vector<double> sums(n_variables + 1, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd weight = space.batches.volume_weight(batch, node), *at_node = values[batch][node];
      for (int v = 0; v < n_variables; ++v) sums[v] += sum_of_lanes(weight * at_node[v] * at_node[v]);
      sums.back() += sum_of_lanes(weight);
    }
  sums = mpi::sum(sums);
  const double volume = sums.back();
  sums.pop_back();
  for (double &sum : sums) sum = std::sqrt(sum / volume);
  return sums;
}

}  // namespace crkfr
