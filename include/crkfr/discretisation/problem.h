// What is solved, and how.
#pragma once

#include "crkfr/compiling/system_code.h"
#include "crkfr/discretisation/point_function.h"
#include "crkfr/kernels/eddy_kernel.h"
#include "crkfr/numerics/tableau.h"

namespace crkfr {

class BoundaryCondition;
class Term;

enum class Method { crkfr, rkfr, steady };

enum class ShockCapturing { subgrid, sharp, first_order, none };

struct SchemeSettings {
  bool has_subgrid() const { return capturing == ShockCapturing::subgrid && may_blend(); }
  bool is_first_order() const { return capturing == ShockCapturing::first_order; }
  bool blends_gently() const { return method == Method::steady && capturing == ShockCapturing::sharp; }
  /// The share of the step that is left where a cell blends by α. A captured cell has α = 1, and its subcells must not
  /// be crossed in one step.
  template <class T>
  T blended_share(const T &blending) const {
    if (!has_subgrid()) return tableau->blended_share(blending);
    return 1. - std::max(1 - cfl / (subcells_per_direction(degree) * cells_per_step()), 0.) * blending;
  }
  /// Whether any cell may ever blend, or be captured.
  bool may_blend() const { return max_blending > 0 || positivity || entropy_guard; }
  /// The step size without blending, in the time that the fastest waves take to cross a cell.
  double cells_per_step() const {
    return cfl * stiff_share * tableau->step_factor(degree) * 2 / (degree * (degree + 1));
  }

  /// The stages between two exchanges: all for cRKFR, and one for the others.
  const Tableau &sweep_tableau() const { return method == Method::crkfr ? *tableau : forward_euler(); }

  int degree;
  Method method;
  const Tableau *tableau;
  /// Among the system's.
  std::string flux, face_flux;
  ShockCapturing capturing;
  bool entropy_guard;
  double max_blending;
  bool positivity;
  double cfl;
  /// What a stiff formula leaves of the tableau's step.
  double stiff_share = 1;
  bool local_steps = false;
};

/// `Maximum blending` as a formula in the place, and where it was given.
struct BlendingCap {
  std::shared_ptr<PointFunction> formula;
  std::string where;
};

struct Problem {
  /// The first fault of a formula on this rank, if any.
  std::string fault() const {
    for (const auto &function : formulas)
      if (!function->fault.empty()) return function->fault;
    return "";
  }

  bool has_eddy_viscosity() const { return eddy_model || physics->viscosity; }

  std::shared_ptr<Physics> physics;
  std::shared_ptr<SystemCode> code;
  /// In the order of the mesh's boundary names.
  std::vector<std::shared_ptr<BoundaryCondition>> boundaries;
  /// What joins the inner stages.
  std::vector<std::shared_ptr<Term>> terms;
  /// That of a large-eddy simulation, or empty.
  EddyModel eddy_model;
  /// The values of a `Medium`, or null.
  std::shared_ptr<PointFunction> medium;
  FormulaInput medium_input = {};
  /// The system's given fields, or null.
  std::shared_ptr<PointFunction> given;
  /// The primitive variables of a steady state that is to hold exactly, or null.
  std::shared_ptr<PointFunction> equilibrium;
  /// The boundaries whose loads are wanted.
  std::vector<int> watched_boundaries;
  SchemeSettings scheme;
  /// If it has a formula, the scheme's `max_blending` is 1.
  BlendingCap blending_cap;
  /// All formulas that a step evaluates.
  std::vector<std::shared_ptr<PointFunction>> formulas;
};

}  // namespace crkfr
