// What a kind of boundary is made of. Each kind is one file, which registers itself:
//
//   const BoundaryRegistration<MyCondition> registration("my name");
#pragma once

#include "crkfr/boundaries/patch.h"
#include "crkfr/discretisation/keys.h"
#include "crkfr/discretisation/stage_term.h"
#include "crkfr/support/ranked_list.h"

namespace crkfr {

/// The flow at a patch in one step.
struct BoundaryFlow {
  BoundaryPatch &patch;
  const Stages &stages;
  /// F along the patch's normals, U and uⁿ.
  ConstTrace inside;
  /// uⁿ in all cells, for `BoundaryPatch::gather`.
  const BatchArray &solution;
};

/// What the subcells of a captured cell meet at a boundary.
enum class Beyond {
  /// What `show` gives, and the mean flux is that of the nodes. This serves any condition.
  nodes,
  /// Their image, by `reflect`.
  mirror,
  /// The `formulas`.
  given_state,
  more_of_the_same
};

/// A condition is made from `(Keys &, const Physics &)`. It reads all its keys before it refuses any.
class BoundaryCondition {
 public:
  virtual ~BoundaryCondition() = default;

  /// Sets uⁿ′, U′ and F′ in `outside`. Here F′ is along the patch's normals, as F is.
  virtual void show(const BoundaryFlow &flow, Trace outside) = 0;

  virtual Beyond beyond() const { return Beyond::nodes; }
  /// Takes states, their differences or fluxes.
  virtual void reflect(const Physics & /*system*/, ConstNodes /*unit_normals*/, Nodes /*values*/) const {}

  /// α_face, for the patch that was shown last, given the cell's α.
  virtual Simd blending(const Simd &of_cell) const { return of_cell; }
  /// May change the flux that the scheme has found between the two sides, so that a given one holds exactly.
  virtual void impose(const BoundaryFlow & /*flow*/, Nodes /*fluxes*/) {}
  /// Gets the area of its whole boundary, for each new mesh.
  virtual void measure(double /*area*/) {}
  /// And then this rank's patches of it. All ranks call it together.
  virtual void prepare(const std::vector<BoundaryPatch *> & /*patches*/) {}

  /// Sets δ and Φ*, which come as zeros, and are laid out as the primitive and the conserved variables.
  /// By default δ = w(U′) − w(U) and Φ* = Ψ, which holds w at the value outside.
  virtual void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes);
  /// May take out of δ what the cell's nodes are not to be held to. Here it is laid out as w.
  virtual void loosen(const BoundaryPatch & /*patch*/, Nodes /*half_jumps*/) const {}
  virtual bool needs_mean_diffusive_flux() const { return false; }
  /// Whether heat can pass.
  virtual bool conducts() const { return true; }

  /// Whether its `formulas` are the primitive variables outside.
  virtual bool gives_state() const { return false; }
  /// Whether entropy can pass, which the entropy guard must then count.
  virtual bool is_open() const { return true; }
  /// The largest σ/h of the states outside each face, if they are not like those inside.
  virtual Simd frequency(BoundaryPatch & /*patch*/, double /*time*/) { return Simd(0.); }
  /// Turns fresh values of the formulas into what `BoundaryPatch::given` returns. If they are not
  /// valid it returns a message, as it must not throw within a step.
  virtual std::string convert(const BoundaryPatch & /*patch*/, double /*time*/, Nodes /*values*/) { return {}; }
  /// A warning if the initial state at a patch does not suit the condition. `sizes` has the largest
  /// magnitude of each conserved variable in the domain.
  virtual std::string doubt(const BoundaryPatch & /*patch*/, ConstNodes /*states*/,
                            const std::vector<double> & /*sizes*/) {
    return {};
  }

  /// The user's formulas on this boundary, or null.
  std::shared_ptr<PointFunction> formulas;

 protected:
  /// The time average of `BoundaryPatch::given` over the step. It is valid until the next call.
  Nodes average_of_given(const BoundaryFlow &flow);
  /// w(U′) − w(U)
  static void set_jumps(const BoundaryFlow &flow, ConstTrace outside, Nodes jumps);
  /// Ψ = Φ + β φ(U, G)
  static void set_penalised_fluxes(const BoundaryFlow &flow, ConstNodes half_jumps, Nodes fluxes);

 private:
  friend class BoundaryPatch;
  SimdArray scratch, averages;
};

/// Whether these are a condition's formulas. All others act in the cells.
bool acts_on_boundary(const Problem &problem, const PointFunction &formulas);

using BoundaryKinds = RankedList<BoundaryCondition, Keys &, const Physics &>;
template <>
std::vector<BoundaryKinds::Kind> &BoundaryKinds::kinds();
/// Its name is the choice in `Boundary <name>/Type`.
using BoundaryKind = BoundaryKinds::Kind;

/// All that are registered, in the order of their names.
inline const std::vector<BoundaryKind> &boundary_kinds() { return BoundaryKinds::kinds(); }

/// Registers a kind when the program starts.
template <class Condition>
struct BoundaryRegistration {
  explicit BoundaryRegistration(const char *name) noexcept { BoundaryKinds::add<Condition>(name, 0); }
};

/// The kinds of the bottom and the top in the example that `--parameters` prints.
constexpr std::array<const char *, 2> example_boundary_kinds = {"wall", "state"};

}  // namespace crkfr
