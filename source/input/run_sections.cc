#include "crkfr/input/run_sections.h"

#include "crkfr/input/limiter_section.h"
#include "crkfr/input/quantity_keys.h"
#include "crkfr/steady/krylov.h"
#include "crkfr/support/text.h"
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
  const bool spares_contacts = problem.scheme.is_sharp && std::count(names.begin(), names.end(), Contact::name) > 0;
  problem.scheme.face_flux = names[section.choice(
      {"Face flux", spares_contacts ? Contact::name : names[0],
       "The flux between cells, and between the subcells of sharp shock capturing. Rusanov's damps all waves at the "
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
  read_limiter(parameters, problem);
  read_face_flux(section, problem);
  scheme.entropy_guard = section.flag(
      {"Entropy guard", "false", "Whether to shorten a step that would create entropy until it creates none."});
  if (scheme.entropy_guard) section.turn_on("entropy guard");

  scheme.cfl = Section(parameters, "Time")
                   .number({"CFL", "0.9", "The step size, as a share of the stability limit.", Range::above(0)});
  if (scheme.cfl > unstable_cfl)
    parameters.warnings.push_back(fmt::format("{} is {:g}, but the scheme is unstable from about 1 on.",
                                              parameters.resolved.back().where, scheme.cfl));

  Section time(parameters, "Time");
  scheme.local_steps = time.flag({"Local steps", "false",
                                  "Whether each cell takes the longest step that it can. A step then means a cycle: "
                                  "one step of the cells with the longest."});
  scheme.local_steps = scheme.local_steps && scheme.method != Method::steady;
  if (scheme.local_steps) time.turn_on("local steps");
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
