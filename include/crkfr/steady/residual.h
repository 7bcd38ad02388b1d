// The rate of change R(u) of the scheme without time steps, which a steady state makes 0. Its unknowns are the
// conserved variables, cell after cell and node after node. All functions are collective.
#pragma once

#include "crkfr/linear/krylov.h"
#include "crkfr/steady/held_circulation.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

double dot(const Unknowns &a, const Unknowns &b);
inline double norm(const Unknowns &a) { return std::sqrt(dot(a, a)); }

/// What `heed_signals` throws once any rank has been asked to stop.
struct Interruption {};
void heed_signals();

/// A variable is measured in its typical size, and a cell's time in what the fastest wave takes to cross it. So the
/// derivative of R has entries of about 1, in any units and on any mesh.
class Residual {
 public:
  explicit Residual(Sweep &given);

  /// Takes the state to which the rest refers. This also finds the loads on boundaries.
  void settle_on(const Solution &solution);
  /// Takes the sizes and the cells' times from that state.
  void choose_units();

  const Solution &state() const { return base; }
  /// R at that state.
  const Unknowns &value() const { return at_base; }
  /// As the history defines it.
  double root_mean_square() const;

  /// The same in the units of the unknowns, in which all variables and all cells count alike.
  double scaled_size() const { return norm(at_base) / std::sqrt(mpi::sum(size)); }

  /// The state plus `factor` times a change.
  void shift(const double *change, double factor, BatchArray &u) const;
  void evaluate(const double *change, double factor, double *values);
  void of_trial(double *values) { gather(rates_of_trial(), values); }
  /// R′ times a change, by a difference.
  void derivative(const double *change, double *values);
  /// The rates of `trial`, in the system's units.
  const BatchArray &rates_of_trial();
  /// The same for one that differs from the state by a difference's step, without what couples all cells.
  const BatchArray &rates_nearby();
  /// Moves `trial` by explicit steps of each cell's own length, or with `common_pace` above 0 of that. They are very
  /// cheap, and clear up what is local: the start from a uniform flow, or the ripples that a Newton step leaves at a
  /// shock. Returns whether the state is still admissible.
  bool smooth_trial(int n_steps, double common_pace);

  /// The same for any number of ranks, between −1 and 1.
  Unknowns noise() const;

  /// Calls `action(its index, batch, lane, node, variable)` for each own unknown.
  template <class Action>
  void for_each_unknown(const Action &action) const {
    for (int cell = 0, i = 0; cell < space.mesh.n_own_cells(); ++cell) {
      const Batches::Place place = space.batches.place(cell);
      for (int node = 0; node < space.element.n_nodes; ++node)
        for (int v = 0; v < n_variables; ++v) action(i++, place.batch, place.lane, node, v);
    }
  }

  Sweep &sweep;
  const Discretisation &space;
  const int n_variables, per_cell, size;
  /// The units: of each variable, and the inverse of each cell's time.
  std::vector<double> sizes, inverse_sizes;
  SimdArray paces;
  /// Whether a trial has a blending of its own, or that of the state.
  bool follows_blending = false;
  /// Each cell blends by at least so much, at first order.
  double least_blending = 0;
  HeldCirculation circulation;
  Solution trial;
  BatchArray base_rates;

 private:
  void run(const Solution &at, double weight, BatchArray &result);
  void blend_trial(bool is_nearby);
  void settle_rates(int batch, ConstNodes u, Nodes rate);
  void gather(const BatchArray &from, double *values);

  Solution base;
  BatchArray rates;
  Unknowns at_base;
  NodeArray ahead, behind;
};

/// The share of a variable's size by which differences shift it.
constexpr double difference_step = 1e-7;

}  // namespace crkfr
