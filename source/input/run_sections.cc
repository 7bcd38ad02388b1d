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

const Tableau &read_tableau(Section &section, const Problem &problem) {
  std::vector<std::string> names;
  for (const Tableau &tableau : tableaux()) names.push_back(tableau.name);
  const Tableau &tableau = tableaux()[section.choice(
      {"Tableau", "rk4", "The Runge-Kutta method. The IMEX ones treat stiff sources implicitly."}, names)];
  if (tableau.is_imex() && problem.scheme.method == Method::rkfr)
    throw section.error("an IMEX tableau needs Scheme/Method = crkfr.");
  for (const std::shared_ptr<Term> &term : problem.terms)
    if (!tableau.is_imex() && problem.scheme.method != Method::steady && !term->stiff_key().empty())
      throw section.error(term->stiff_key() + " is set, which needs an IMEX tableau: imex2 or imex3.");
  return tableau;
}

void read_face_flux(Section &section, Problem &problem) {
  const std::vector<std::string> names = problem.physics->face_flux_names();
  const bool spares_contacts = problem.physics->is_sharp && std::count(names.begin(), names.end(), Contact::name) > 0;
  problem.physics->face_flux_index = section.choice(
      {"Face flux", spares_contacts ? Contact::name : names[0],
       "The flux between cells, and between the subcells of sharp shock capturing. Rusanov's damps all waves at the "
       "fastest speed, and 'contact' damps entropy, shear and Alfven waves at their own. With first-order shock "
       "capturing, and for a system that has no 'contact', the default is 'rusanov'."},
      names);
}

bool read_steady(Parameters &parameters) {
  Section time(parameters, "Time");
  const bool is_steady =
      time.flag({"Steady", "false",
                 "Whether to seek the steady state by Newton's method. Then t counts the iterations, and "
                 "End, CFL, Local steps, the Method and the Tableau have no effect."});
  if (is_steady && is_single) throw time.error("single precision is too coarse for it. Use the program crkfr.");
  if (const char *obstacle = obstacle_to_krylov(); is_steady && obstacle) throw time.error(obstacle);
  return is_steady;
}

}  // namespace

void read_scheme(Parameters &parameters, const std::string &system_name, Problem &problem) {
  SchemeSettings &scheme = problem.scheme;
  Section section(parameters, "Scheme");
  scheme.degree = static_cast<int>(
      section.integer({"Degree", "3", "The polynomial degree N, from 1 to 7.", Range::between(1, max_degree)}));
  scheme.method = static_cast<Method>(
      section.choice({"Method", "crkfr", "cRKFR trades face values once per step; RKFR, the baseline, once per stage."},
                     {"crkfr", "rkfr"}));
  if (read_steady(parameters)) scheme.method = Method::steady;
  scheme.tableau = &read_tableau(section, problem);
  const std::vector<std::string> fluxes = problem.physics->flux_names();
  scheme.flux = fluxes[section.choice(
      {"Volume flux", fluxes[0],
       "The two-point flux inside the cells. Not every system has each, and the default is its first."},
      fluxes)];
  read_limiter(parameters, problem);
  read_face_flux(section, problem);
  scheme.entropy_guard = section.flag(
      {"Entropy guard", "false", "Whether to shorten a step that would create entropy until it creates none."});
  if (scheme.entropy_guard && scheme.method == Method::steady)
    throw section.error("it shortens steps in time, and Time/Steady takes none.");
  if (scheme.entropy_guard && parameters.is_axisymmetric)
    throw section.error("the axis of Mesh/Axisymmetric keeps no account of the entropy.");
  if (scheme.entropy_guard && is_single)
    throw section.error("the entropy of a step is lost in the rounding of single precision. Use the program crkfr.");
  if (scheme.entropy_guard && scheme.flux != EntropyConservative::name)
    throw section.error("the guard needs the entropy conservative volume flux of " + in_quotes(system_name) + ".");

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
  if (const std::string obstacle = scheme.obstacle_to_local_steps(); scheme.local_steps && !obstacle.empty())
    throw time.error(obstacle);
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
  return result;
}

}  // namespace crkfr
