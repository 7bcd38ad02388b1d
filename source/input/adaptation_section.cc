#include "crkfr/input/adaptation_section.h"

#include "crkfr/input/point_formulas.h"

#include <fmt/format.h>

#include <algorithm>

namespace crkfr {
namespace {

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

}  // namespace crkfr
