#include "crkfr/input/run_sections.h"

#include "crkfr/input/force_keys.h"
#include "crkfr/input/quantity_keys.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace crkfr {
namespace {

constexpr double max_frames = 1e6;
/// No method here is stable at this CFL number.
constexpr double unstable_cfl = 1.5;

const Tableau &read_tableau(Section &section, const Problem &problem) {
  std::vector<std::string> names;
  for (const Tableau &tableau : tableaux()) names.push_back(tableau.name);
  const Tableau &tableau = tableaux()[section.choice(
      {"Tableau", "rk4", "The Runge-Kutta method. The IMEX ones treat stiff sources implicitly."}, names)];
  if (tableau.is_imex() && problem.scheme.method == Method::rkfr)
    throw section.error("an IMEX tableau needs Scheme/Method = crkfr.");
  if (!tableau.is_imex() && problem.forcing_is_stiff)
    throw section.error("Source/Stiff is set, which needs an IMEX tableau: imex2 or imex3.");
  return tableau;
}

SamplePoints read_points(Section &section, const Key &key, int dim, bool is_strip) {
  SamplePoints result;
  for (const std::vector<double> &row : section.rows(key, is_strip ? 1 : dim)) {
    // On a strip, 0,5 is likelier a decimal comma than a point.
    const bool suspect = is_strip && row.size() == 2 && row[0] == std::round(row[0]) && row[1] >= 1;
    if (suspect || (static_cast<int>(row.size()) != dim && !(is_strip && row.size() == 1)))
      throw section.count_error(row.size(),
                                fmt::format("{} per point, with ; between the points, are", is_strip ? 1 : dim));
    Coordinates point = {};
    // Nothing varies across a strip, so any y will do there.
    std::copy_n(row.begin(), is_strip ? 1 : dim, point.begin());
    result.points.push_back(point);
  }
  result.where = section.latest().where;
  return result;
}

SamplePoints read_line(Section &section, int dim, bool is_strip) {
  SamplePoints line = read_points(
      section, {"Line", "none", "The two ends of a line, with ; between them, for line.csv."}, dim, is_strip);
  if (!line.points.empty() && line.points.size() != 2) throw section.error("it needs two points, with ; between them.");
  const long count = section.integer(
      {"Line points", "1000", "The number of points on that line, ends included.", Range::between(2, 1e6)});
  if (line.points.empty()) {
    section.has_no_effect("without Output/Line");
    return line;
  }
  const Vec<double, 3> from = {line.points[0]}, to = {line.points[1]};
  line.points.clear();
  for (const double s : equidistant_points(static_cast<int>(count)))
    line.points.push_back((from + s * (to - from)).entries);
  return line;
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
  scheme.tableau = &read_tableau(section, problem);
  const std::vector<std::string> fluxes = problem.physics->flux_names();
  scheme.flux = fluxes[section.choice({"Volume flux", fluxes[0], "The two-point flux inside the cells."}, fluxes)];
  const std::vector<std::string> face_fluxes = problem.physics->face_flux_names();
  problem.physics->face_flux_index =
      section.choice({"Face flux", face_fluxes[0],
                      "The flux between cells. Rusanov's damps all waves at the fastest speed, and 'contact' damps "
                      "entropy and shear waves at the flow's."},
                     face_fluxes);
  scheme.entropy_guard = section.flag(
      {"Entropy guard", "false", "Whether to shorten a step that would create entropy until it creates none."});
  if (scheme.entropy_guard && is_single)
    throw section.error("the entropy of a step is lost in the rounding of single precision. Use the program crkfr.");
  if (scheme.entropy_guard && scheme.flux != EntropyConservative::name)
    throw section.error("the guard needs the entropy conservative volume flux of " + in_quotes(system_name) + ".");

  Section limiter(parameters, "Limiter");
  scheme.max_blending = limiter.number(
      {"Maximum blending", "0.5", "The largest share of the first-order scheme at a shock.", Range::between(0, 1)});
  scheme.positivity = limiter.flag({"Positivity", "true", "Whether to keep densities and pressures positive."});
  scheme.cfl = Section(parameters, "Time")
                   .number({"CFL", "0.9", "The step size, as a share of the stability limit.", Range::above(0)});
  if (scheme.cfl > unstable_cfl)
    parameters.warnings.push_back(fmt::format("{} is {:g}, but the scheme is unstable from about 1 on.",
                                              parameters.resolved.back().where, scheme.cfl));

  Section time(parameters, "Time");
  scheme.local_steps = time.flag({"Local steps", "false",
                                  "Whether each cell takes the longest step that it can. A step then means a cycle: "
                                  "one step of the cells with the longest."});
  if (const std::string obstacle = scheme.obstacle_to_local_steps(); scheme.local_steps && !obstacle.empty())
    throw time.error(obstacle);
}

void read_time(Parameters &parameters, Case &result) {
  Section section(parameters, "Time");
  result.end_time = section.number({"End", Key::required, "The time at which the run ends.", Range::at_least(0)});
  result.max_steps = section.optional_integer(
      {"Maximum steps", "none", "The run also ends after this many steps, counted from t = 0.", Range::at_least(0)});
  result.steady_tolerance = section.optional_number(
      {"Steady tolerance", "none",
       "The run also ends when the history's residual has fallen by this factor from its largest value, as in 1e-6, "
       "and no formula in t is still to change.",
       Range::above(0)});
  if (result.steady_tolerance > 1.) result.steady_tolerance = 1 / *result.steady_tolerance;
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

  result.interval = section.number(
      {"Interval", "0", "The simulated time between frames. With 0, only the first and the last are written.",
       Range::at_least(0)});
  if (result.interval > 0 && !run.max_steps && run.end_time / result.interval > max_frames)
    throw section.error(fmt::format("that makes {:.3g} frames, which is more than the limit of a million.",
                                    run.end_time / result.interval));
  result.vtu = section.flag({"VTU", "true", "Whether frames include the files for ParaView."});
  result.double_precision =
      section.choice({"Precision", "single", "Of the values in the VTU files."}, {"single", "double"}) == 1;
  result.max_pieces =
      section.integer({"Files per frame", "16", "The most VTU files of one frame. More ranks than this share them.",
                       Range::at_least(1)});
  result.history_interval =
      section.integer({"History interval", "10", "The steps between rows of history.csv.", Range::at_least(1)});
  result.probes = read_points(section, {"Probes", "none", "Points, with ; between them, for probes.csv."}, run.mesh.dim,
                              parameters.is_strip);
  result.probes_with_history =
      section.choice(
          {"Probe rows", "frames", "Whether probes.csv has rows at each frame, or at each row of the history."},
          {"frames", "history"}) == 1;
  if (result.probes.points.empty()) section.has_no_effect("without Output/Probes");
  result.line = read_line(section, run.mesh.dim, parameters.is_strip);
  result.forces = read_forces(section, run.mesh);
  read_quantities(section, parameters, *run.problem.physics, result);
  if (result.averages.quantities.size() > 0 && has_reached(result.averages.start, run.end_time) && run.end_time > 0)
    parameters.warnings.push_back(
        fmt::format("Output/Average from is {:g}, so nothing is averaged before the end at t = {:g}.",
                    result.averages.start, run.end_time));

  Section checkpoint(parameters, "Checkpoint");
  result.checkpoint_interval = checkpoint.optional_number(
      {"Interval", "none", "The simulated time between checkpoints. If it is set, one is also written at the end.",
       Range::above(0)});
  result.wall_time = checkpoint.optional_number(
      {"Wall time", "none", "After this many seconds, the run writes a checkpoint and exits with 5.", Range::above(0)});
  return result;
}

}  // namespace crkfr
