// A wall, at which a system that diffuses and is no gas may have values or fluxes.
#include "crkfr/boundaries/wall.h"

namespace crkfr {
namespace {

class DiffusiveWall final : public Wall {
 public:
  DiffusiveWall(Keys &keys, const Physics &system) : Wall(keys, system) {
    std::vector<Key> wanted;
    for (int v = physics.first_diffused; v < physics.first_diffused + physics.n_diffused && !physics.fluid; ++v) {
      const Key value = {physics.variables.primitive_names[v], "none",
                         "The value at which diffusion holds it at the wall, in x, y, z, t."},
                flux = {"Flux of " + physics.variables.conserved_names[v], "none",
                        "How much of it diffuses in per area and time, in x, y, z, t."};
      const bool has_value = !keys.has_default(value), has_flux = !keys.has_default(flux);
      if (has_value && has_flux)
        throw keys.error("the wall gives " + value.name + " too, and can hold only one of them.");
      if (!has_value && !has_flux) continue;
      wanted.push_back(has_value ? value : flux);
      held.push_back({v, has_value});
    }
    if (!wanted.empty()) formulas = keys.formulas(wanted);
  }

  void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) override {
    if (held.empty()) return Wall::diffuse(flow, outside, half_jumps, fluxes);
    const ConstNodes given = average_of_given(flow);
    set_jumps(flow, outside, half_jumps);
    multiply(half_jumps, Simd(0.5));
    hold_values(flow, given, half_jumps);
    set_penalised_fluxes(flow, half_jumps, fluxes);
    raise_penalty(flow, half_jumps, fluxes);
    copy(fluxes, room);
    average_with_image(flow.patch, fluxes);
    for_each_entry(given, [&](int k, int i) {
      fluxes[k][held[i].variable] =
          held[i].is_value ? room[k][held[i].variable] : given[k][i] * flow.patch.normal_length(k);
    });
  }

  bool conducts() const override { return !held.empty(); }

 private:
  struct Held {
    int variable;
    bool is_value;
  };

  /// What diffuses need not be a primitive variable, so it is found from the state with the given values.
  void hold_values(const BoundaryFlow &flow, ConstNodes given, Nodes half_jumps) {
    const Discretisation &space = flow.patch.space;
    if (room.view().n_nodes() != given.n_nodes()) room = own = at_wall = NodeArray(given.n_nodes(), space.n_variables);
    physics.to_primitive(flow.inside.averages(), room);
    for_each_entry(given, [&](int k, int i) {
      if (held[i].is_value) room[k][held[i].variable] = given[k][i];
    });
    physics.to_conserved(room, room);
    space.kernels.diffusion->variables(room, space.diffused_part(at_wall.view()));
    space.kernels.diffusion->variables(flow.inside.averages(), space.diffused_part(own.view()));
    for_each_entry(given, [&](int k, int i) {
      const int v = held[i].variable;
      half_jumps[k][v] = held[i].is_value ? at_wall[k][v] - own[k][v] : Simd(0.);
    });
  }

  /// To the mean of that inside and that of the wall's state, which is in `room`. Else nothing would ever enter a
  /// medium that does not diffuse until it has been reached.
  void raise_penalty(const BoundaryFlow &flow, ConstNodes half_jumps, Nodes fluxes) {
    const Discretisation &space = flow.patch.space;
    DiffusionKernels &kernels = *space.kernels.diffusion;
    for (const auto &[state, penalty] : {std::pair<ConstNodes, Nodes>(flow.inside.averages(), own), {room, at_wall}}) {
      fill(penalty, Simd(0.));
      kernels.add_penalty(state, space.diffused_part(half_jumps), kernels.lifts(flow.inside), flow.patch.normals,
                          kernels.penalty, space.diffused_part(penalty), kernels.sites_in(flow.inside));
    }
    for_each_entry(fluxes, [&](int k, int v) {
      fluxes[k][v] += select(abs(at_wall[k][v]) > abs(own[k][v]), 0.5 * (at_wall[k][v] - own[k][v]), Simd(0.));
    });
  }

  std::vector<Held> held;
  NodeArray room, own, at_wall;
};

const BoundaryRegistration<DiffusiveWall> registration("wall");

}  // namespace
}  // namespace crkfr
