// Refuses an inflow that cannot give the gas the stresses of its synthetic eddies. As the flow and the mesh change,
// it looks again now and then.
#include "crkfr/boundaries/synthetic_eddies.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr long steps_between_looks = 100;
/// Of the stresses. It leaves a margin to a tenth, as the losses are estimates.
constexpr double most_lost = 0.08;

/// Integrals over an inflow of the stresses, and of the parts of them that the gas misses.
struct Delivery {
  double normal_stress = 0, lost_to_pressure = 0, energy = 0, lost_to_mesh = 0;
};

/// Eddies that are not free of divergence raise a pressure, and a subsonic inflow that did not yield to it would
/// amplify sound. By linear theory, that changes the stresses across the boundary by about this share.
double share_lost_to_pressure(double mach) { return mach < 1 ? std::min(1.6 * std::pow(mach, 4), 0.5) : 0; }

/// The nodes miss how that pressure decays into the domain and changes along the boundary. This fits the losses that
/// degrees 1 to 5 have shown.
double share_lost_to_mesh(double width_in_radii, int degree) {
  return std::min(0.57 * width_in_radii / (degree * std::min(degree, 3)), 0.5);
}

double largest_width(const BoundaryPatch &patch, int k, int l) {
  const Discretisation &space = patch.space;
  const auto [batch, in_lane] = space.batches.place(patch.faces.cells[l]);
  const int node = space.element.face_nodes[patch.faces.faces[l]][k];
  double width = 0;
  for (int d = 0; d < space.element.dim; ++d) {
    const Vec<Simd, 3> gradient(space.batches.reference_gradient(batch, node, d));
    width = std::max<double>(width, 1 / std::sqrt(lane(dot(gradient, gradient), in_lane)));
  }
  return width;
}

void add(Delivery &sums, const SyntheticEddies &eddies, const BoundaryPatch &patch, const BatchArray &u) {
  const Discretisation &space = patch.space;
  const Nodes states = patch.scratch(space.n_variables);
  patch.gather(u, 0, states);
  for (int k = 0; k < patch.n_nodes; ++k) {
    const auto [speed, sound] = space.physics.physical_speeds(states[k], patch.unit_normals[k]);
    const Simd areas = patch.weights[k] * patch.normal_length(k);
    for (int l = 0; l < patch.faces.n_faces; ++l) {
      const auto [across, along, radius] = eddies.sizes_at(patch, k, l);
      const double area = lane(areas, l);
      // A stress that is far below the others is not held to its own size.
      sums.normal_stress += area * std::max(across, 0.1 * along);
      sums.lost_to_pressure += area * std::max(across, along) * share_lost_to_pressure(lane(speed / sound, l));
      sums.energy += area * (across + along);
      sums.lost_to_mesh +=
          area * (across + along) * share_lost_to_mesh(largest_width(patch, k, l) / radius, space.element.degree);
    }
  }
}

std::string cause(double lost_to_pressure, double lost_to_mesh) {
  if (lost_to_pressure > most_lost / 2)
    return "the inflow is so fast that the eddies' own pressure changes them. Put it where the flow is below Mach 0.4 "
           "or supersonic, or leave the eddies out.";
  return fmt::format(
      "the eddies are too small for its cells. Divide the cells' widths there by at least {:.1f}, or multiply the Eddy "
      "length by that, or raise the Degree.",
      std::ceil(10 * lost_to_mesh / (most_lost - lost_to_pressure)) / 10);
}

class EddyDelivery final : public Observer {
 public:
  EddyDelivery(Parameters &, Case &input) {
    for (int b = 0; b < static_cast<int>(input.problem.boundaries.size()); ++b)
      if (const auto *inflow = dynamic_cast<const Stirred *>(input.problem.boundaries[b].get());
          inflow && inflow->eddies)
        inflows.emplace_back(b, inflow->eddies.get());
  }

  void check(Run &run) override { look(run); }
  bool is_due(const Run &run) const override {
    return Observer::is_due(run) && run.progress.steps % steps_between_looks == 0;
  }

  void look(Run &run) override {
    for (const auto &[boundary, eddies] : inflows) {
      Delivery sums;
      for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches)
        if (patch.faces.boundary == boundary) add(sums, *eddies, patch, run.solution().u);
      mpi::reduce({}, {&sums.normal_stress, &sums.lost_to_pressure, &sums.energy, &sums.lost_to_mesh});
      if (!(sums.energy > 0)) continue;
      const double to_pressure = sums.lost_to_pressure / sums.normal_stress, to_mesh = sums.lost_to_mesh / sums.energy;
      if (to_pressure + to_mesh > most_lost)
        throw bad_input(fmt::format("At t = {:.6g}, the boundary {} may miss its Eddy stresses by a tenth or more: {}",
                                    run.time(), in_quotes(run.input.mesh.boundary_names[boundary]),
                                    cause(to_pressure, to_mesh)));
    }
  }

 private:
  /// With their boundaries' numbers.
  std::vector<std::pair<int, const SyntheticEddies *>> inflows;
};

const ObserverRegistration<EddyDelivery> registration("eddy delivery", observer_rank::ending);

}  // namespace
}  // namespace crkfr
