// The sections that say how to solve and what to write.
#include "crkfr/input/limiter_section.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/input/sections.h"
#include "crkfr/linear/krylov.h"
#include "crkfr/terms/terms.h"

#include <fmt/format.h>

#include <algorithm>

namespace crkfr {
namespace {

/// No method here is stable at this CFL number.
constexpr double unstable_cfl = 1.5;

/// If a source relaxes a flux at once, imex3's inner stages let the shortest waves grow slowly in any longer step.
double share_of_imex3(int degree) { return degree == 3 ? 0.5 : degree == 2 || degree == 4 ? 0.65 : 1; }

void read_tableau(Section &section, Problem &problem) {
  std::vector<std::string> names;
  for (const Tableau &tableau : tableaux()) names.push_back(tableau.name);
  const Tableau &tableau = tableaux()[section.choice(
      {"Tableau", "rk4", "The Runge-Kutta method. The IMEX ones treat stiff sources implicitly."}, names)];
  if (tableau.is_imex()) section.turn_on("imex");
  problem.scheme.tableau = &tableau;
  for (const std::shared_ptr<Term> &term : problem.terms) {
    if (problem.scheme.method == Method::steady || term->stiff_key().empty()) continue;
    if (!tableau.is_imex())
      throw section.error(term->stiff_key() + " is set, which needs an IMEX tableau: imex2 or imex3.");
    if (tableau.order == 3) problem.scheme.stiff_share = share_of_imex3(problem.scheme.degree);
  }
}

void read_face_flux(Section &section, Problem &problem) {
  const std::vector<std::string> &names = problem.physics->face_flux_names;
  const bool spares_contacts =
      !problem.scheme.is_first_order() && std::count(names.begin(), names.end(), Contact::name) > 0;
  problem.scheme.face_flux = names[section.choice(
      {"Face flux", spares_contacts ? Contact::name : names[0],
       "The flux between cells, and between subcells of second order. Rusanov's damps all waves at the "
       "fastest speed, and 'contact' damps entropy, shear and Alfven waves at their own. With first-order shock "
       "capturing, and for a system that has no 'contact', the default is 'rusanov'."},
      names)];
}

bool read_steady(Parameters &parameters) {
  Section time(parameters, "Time");
  const bool is_steady =
      time.flag({"Steady", "false",
                 "Whether to seek the steady state by Newton's method. Then t counts the iterations, and "
                 "End, CFL, Local steps, the Method and the Tableau have no effect."});
  if (is_steady) time.turn_on("steady");
  if (const char *obstacle = obstacle_to_krylov(); is_steady && obstacle) throw time.error(obstacle);
  return is_steady;
}

std::vector<int> read_watched_fields(Section &section, const Variables &variables) {
  std::vector<std::string> names;
  std::vector<int> all;
  for (const Variables::Placed &field : variables.fields) {
    // A scalar such as ψ hovers around zero, where all of it would look like a feature.
    if (field.kind != Field::scalar && field.kind != Field::given) all.push_back(static_cast<int>(names.size()));
    names.push_back(field.name());
  }
  names.emplace_back("all");
  const std::vector<int> chosen = section.choices(
      {"Quantity", "all", "The fields that the indicator watches, named as in the VTU files, as in: rho, p."}, names);
  if (chosen.empty()) throw section.error("name at least one field, or 'all'.");
  return names[chosen.back()] == "all" ? all : chosen;
}

/// Reads a key whose default is worked out, and fills that in. `idle` says why it is not used, if it is not.
double number_or(Section &section, const Key &key, double usual, const std::string &idle) {
  const double value = section.optional_number(key).value_or(usual);
  section.latest().value = fmt::format("{}", value);
  if (!idle.empty()) section.has_no_effect(idle, fmt::format("{}", usual));
  return value;
}

/// With local steps, it is a whole number of cycles. Those are cheaper, so a new mesh must serve for longer.
double usual_interval(const SchemeSettings &scheme) {
  const double steps = std::clamp(1.5 / scheme.cells_per_step(), 1., 1e6);
  return scheme.local_steps ? std::exp2(std::round(std::log2(3 * steps))) : std::round(steps);
}

void read_indicator(Section &section, const Problem &problem, const std::string &idle, AdaptationSettings &result) {
  result.fields = read_watched_fields(section, problem.physics->variables);
  if (!idle.empty()) section.has_no_effect(idle);
  const int degree = problem.scheme.degree;
  result.refine_threshold = number_or(section,
                                      {"Refine threshold", "",
                                       "A cell is refined where the relative size of its highest modes is above this. "
                                       "None means 0.005 at degree 1, 0.0005 at degree 2 and 0.0001 above.",
                                       Range::above(0)},
                                      degree == 1   ? 5e-3
                                      : degree == 2 ? 5e-4
                                                    : 1e-4,
                                      idle);
  result.coarsen_threshold =
      number_or(section,
                {"Coarsen threshold", "",
                 "A cell may be coarsened where it is below this. None means the refine threshold over 2^(N + 1).",
                 Range::between(0, result.refine_threshold)},
                std::ldexp(result.refine_threshold, -degree - 1), idle);
  result.buffer = section.optional_integer({"Buffer", "none",
                                            "The layers of fine cells around a feature. None means those that the "
                                            "fastest wave can cross until the next look, and two more.",
                                            Range::between(1, 60)});
  if (!idle.empty()) section.has_no_effect(idle);
}

}  // namespace

void read_scheme(Parameters &parameters, Problem &problem) {
  SchemeSettings &scheme = problem.scheme;
  Section section(parameters, "Scheme");
  scheme.degree = static_cast<int>(
      section.integer({"Degree", "3", "The polynomial degree N, from 1 to 7.", Range::between(1, max_degree)}));
  scheme.method = static_cast<Method>(
      section.choice({"Method", "crkfr", "cRKFR trades face values once per step; RKFR, the baseline, once per stage."},
                     {"crkfr", "rkfr"}));
  if (read_steady(parameters)) scheme.method = Method::steady;
  if (scheme.method == Method::rkfr) section.turn_on("rkfr");
  read_tableau(section, problem);
  const std::vector<std::string> fluxes = problem.physics->flux_names;
  scheme.flux = fluxes[section.choice(
      {"Volume flux", fluxes[0],
       "The two-point flux inside the cells. Not every system has each, and the default is its first."},
      fluxes)];
  if (scheme.flux != EntropyConservative::name) section.turn_on("other flux");
  scheme.entropy_guard = section.flag(
      {"Entropy guard", "false", "Whether to shorten a step that would create entropy until it creates none."});
  if (scheme.entropy_guard) section.turn_on("entropy guard");
  read_limiter(parameters, problem);
  read_face_flux(section, problem);

  Section time(parameters, "Time");
  scheme.cfl = time.number({"CFL", "0.9", "The step size, as a share of the stability limit.", Range::above(0)});
  if (scheme.cfl > unstable_cfl)
    parameters.warnings.push_back(
        fmt::format("{} is {:g}, but the scheme is unstable from about 1 on.", time.latest().where, scheme.cfl));
  scheme.local_steps = time.flag({"Local steps", "false",
                                  "Whether each cell takes the longest step that it can. A step then means a cycle: "
                                  "one step of the cells with the longest."});
  scheme.local_steps = scheme.local_steps && scheme.method != Method::steady;
  if (scheme.local_steps) time.turn_on("local steps");
}

AdaptationSettings read_adaptation(Parameters &parameters, const Problem &problem, const CoarseMesh &mesh,
                                   long capacity) {
  AdaptationSettings result;
  Section section(parameters, "Adaptation");
  const int deepest = std::min(max_levels, deepest_level(mesh.dim) - mesh.base_level);
  result.levels = static_cast<int>(
      section.integer({"Levels", "0", "How often a cell of the mesh may be halved.", Range::between(0, deepest)}));
  const std::string idle = result.levels == 0 ? "while Adaptation/Levels is 0" : "";

  result.interval =
      section.whole(number_or(section,
                              {"Interval", "",
                               "The steps between looks at the mesh. None means those in which the fastest wave may "
                               "cross one and a half cells: 10 at degree 3. With local steps it counts the shortest "
                               "ones, and None means 32 at degree 3.",
                               Range::at_least(1)},
                              usual_interval(problem.scheme), idle));

  const Formula region = section.formula(
      {"Region", "",
       "A formula in x, y, z, t that replaces the indicator: cells are refined where it is positive at their centre."});
  if (!idle.empty()) section.has_no_effect(idle);
  if (!region.text.empty()) result.region = point_formulas(parameters.definitions, {region}, mesh.dim);
  read_indicator(section, problem, idle.empty() && result.region ? "beside Adaptation/Region" : idle, result);

  const auto limit = section.optional_integer(
      {"Maximum cells", "none", "Refinement is held back to stay below this. None means what fits in memory.",
       Range::at_least(1)});
  if (!idle.empty()) section.has_no_effect(idle);
  // Adapting holds the solution on both meshes for a moment.
  result.max_cells = std::min(limit.value_or(capacity), capacity / 2);
  return result;
}

void read_time(Parameters &parameters, Case &result) {
  Section section(parameters, "Time");
  Key end = {"End", Key::required, "The time at which the run ends.", Range::at_least(0)};
  if (result.problem.scheme.method == Method::steady) {
    end.fallback = "none";
    section.optional_number(end);
    result.end_time = std::numeric_limits<double>::max();
  } else {
    result.end_time = section.number(end);
  }
  result.steady_tolerance = section.optional_number(
      {"Steady tolerance", "none",
       "The run also ends when the history's residual has fallen by this factor from its largest value, as in 1e-6, "
       "and neither diffusion nor a formula in t is still to change it. With Steady, it is the share of each "
       "variable's variation below which Newton's correction must fall, and none means 1e-7.",
       Range::above(0)});
  if (result.steady_tolerance > 1.) result.steady_tolerance = 1 / *result.steady_tolerance;
  result.max_steps = section.optional_integer(
      {"Maximum steps", "none",
       "The run also ends after this many steps, counted from t = 0. A steady search then fails.", Range::at_least(0)});
}

OutputSettings read_output(Parameters &parameters, const Case &run) {
  OutputSettings result;
  Section section(parameters, "Output");
  Resolved &directory =
      section.read({"Directory", "",
                    "The folder of the results, relative to the working directory. None means output/<case name>."});
  result.directory_is_default = is_none(directory.value);
  if (result.directory_is_default && !parameters.file.path.empty())
    directory.value = (Path("output") / parameters.file.path.stem()).string();
  result.directory = directory.value;

  result.vtu = section.flag({"VTU", "true", "Whether frames include the files for ParaView."});
  read_quantities(section, parameters, *run.problem.physics, result);
  if (result.averages.size() > 0) parameters.features.turn_on("averages", parameters.at("Output", "Averages").where);
  return result;
}

}  // namespace crkfr
