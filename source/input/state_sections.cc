// The sections with a formula per variable: the initial condition, the given fields, the terms and the equilibrium.
#include "crkfr/input/point_formulas.h"
#include "crkfr/input/scheme_keys.h"
#include "crkfr/input/sections.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"
#include "crkfr/terms/terms.h"

#include <algorithm>

namespace crkfr {
namespace {

class TermSections final : public Sections {
 public:
  TermSections(Parameters &all, const StateFormulas &initial_formulas, Problem &target)
      : parameters(all), initial(initial_formulas), problem(target) {}

  Keys &open(const std::string &section) override {
    return opened.emplace_back(parameters, section, "the " + folded(section), problem, initial);
  }

 private:
  Parameters &parameters;
  const StateFormulas &initial;
  Problem &problem;
  std::deque<SchemeKeys> opened;
};

bool is_given(Parameters &parameters, const std::string &section, const std::string &key) {
  const Setting *setting = parameters.file.find(section, key);
  return setting && !is_none(setting->value);
}

void refuse_time(const Definitions &definitions, const std::vector<Formula> &formulas, const std::string &what) {
  for (const Formula &formula : formulas)
    if (!formula.text.empty() && (Formulas(definitions, {formula}).dependence() & Formulas::on_time))
      throw bad_input(formula.where + ": " + what + " cannot depend on t.");
}

}  // namespace

StateFormulas read_initial_condition(Parameters &parameters, Case &result) {
  Section section(parameters, "Initial condition");
  const Physics &physics = *result.problem.physics;
  const bool has_from = is_given(parameters, "Initial condition", "From"),
             has_temperature =
                 GasLaw::of(physics) && is_given(parameters, "Initial condition", GasLaw::temperature_name);
  std::vector<Key> keys = StateFormulas::keys(physics, "The primitive variables, as formulas in x, y, z, t.");
  for (int v = 0; v < physics.variables.n_conserved(); ++v) {
    if (!physics.variables.required[v] && v != physics.variables.modelled_viscosity) keys[v].fallback = "0";
    if (physics.variables.required[v] && !has_from && !has_temperature) keys[v].fallback = Key::required;
  }
  StateFormulas state(section, physics, keys);
  const Formula *missing = state.missing();
  if (missing && !has_from) throw bad_input(missing->where + " is required, but it is missing." + state.advice());
  if (!missing) result.initial_state = state.compile(parameters);
  result.is_exact =
      section.flag({"Exact", "false", "Whether these formulas hold at all t. If so, errors are reported."});
  if (result.is_exact && missing)
    throw bad_input(missing->where + " is required for an exact solution, but it is missing." + state.advice());

  Path &from = result.start_from.path;
  from = section.input_path({"From", "",
                             "A checkpoint of this system, or its folder, to start from at t = 0. The formulas then "
                             "serve only outside its mesh."});
  result.start_from.where = section.latest().where;
  std::error_code ignored;
  if (has_from && mpi::any(std::filesystem::is_directory(from, ignored))) from /= "checkpoint.crkfr";
  return state;
}

void read_disturbance(Parameters &parameters, Case &result) {
  Section section(parameters, "Disturbance");
  const Physics &physics = *result.problem.physics;
  const std::vector<std::string> &names = physics.variables.primitive_names;
  std::vector<Formula> formulas =
      read_addends(section, {names.begin(), names.begin() + physics.variables.n_conserved()},
                   "What is added to the primitive variables at the start, in x, y, z and those variables.");
  if (const std::optional<GasLaw> law = GasLaw::of(physics)) {
    const Formula warming = section.formula(
        {GasLaw::temperature_name, "0",
         "What is added to the temperature. The density follows from it, or the pressure if rho is disturbed too."});
    if (!is_zero(warming)) {
      const int place = !law->is_mixture() && is_zero(formulas[law->density]) ? law->density : law->pressure;
      if (!is_zero(formulas[place]))
        throw section.error(law->is_mixture()
                                ? "p is disturbed too, and either fixes the other. Remove one."
                                : "rho and p are disturbed too, and any two of these fix the third. Remove one.");
      formulas[place] = warming;
      result.disturbance =
          law->change_from(in_the_state(formulas, parameters.definitions, physics), place, warming.where);
      return;
    }
  }
  if (!std::all_of(formulas.begin(), formulas.end(), is_zero))
    result.disturbance = in_the_state(formulas, parameters.definitions, physics);
}

void read_terms(Parameters &parameters, const StateFormulas &initial_formulas, Problem &problem) {
  TermSections sections(parameters, initial_formulas, problem);
  for (const TermKinds::Kind &kind : TermKinds::kinds())
    problem.terms.push_back(kind.create(sections, *problem.physics));
}

void read_given(Parameters &parameters, Problem &problem) {
  const std::vector<Formula> formulas = given_formulas(parameters, problem.physics->variables);
  if (formulas.empty()) return;
  const Definitions definitions = with_given_fields(parameters, problem.physics->variables);
  for (const Formula &formula : formulas)
    if ((Formulas(definitions, {formula}).dependence() & Formulas::on_time) != 0)
      parameters.features.turn_on("formulas in t", formula.where);
  problem.given = problem.formulas.emplace_back(point_formulas(definitions, formulas, problem.physics->dim));
}

void refuse_moving_fields(Parameters &parameters, const Problem &problem) {
  const char *obstacle = problem.equilibrium                     ? "with an Equilibrium"
                         : problem.scheme.entropy_guard          ? "with the entropy guard"
                         : problem.scheme.method == Method::rkfr ? "with RKFR"
                                                                 : nullptr;
  if (!obstacle) return;
  const Variables &variables = problem.physics->variables;
  refuse_time(with_given_fields(parameters, variables), given_formulas(parameters, variables),
              std::string(obstacle) + ", a given field");
}

void read_equilibrium(Parameters &parameters, Problem &problem) {
  Section section(parameters, "Equilibrium");
  StateFormulas state(section, *problem.physics,
                      StateFormulas::keys(*problem.physics,
                                          "A steady state that the scheme holds exactly, in x, y, z. If there is one, "
                                          "it needs its densities and pressures, and the rest is 0."));
  if (state.is_empty()) return;
  state.fill_with_zeros();
  if (const Formula *missing = state.missing())
    throw bad_input(missing->where + " is required in an equilibrium, but it is missing." + state.advice());
  refuse_time(with_given_fields(parameters, problem.physics->variables), state.formulas, "an equilibrium");
  refuse_time(parameters.definitions, state.composition.amounts, "an equilibrium");
  problem.equilibrium = state.compile(parameters);
}

}  // namespace crkfr
