#include "crkfr/discretisation/problem.h"

namespace crkfr {

std::string SchemeSettings::obstacle_to_local_steps() const {
  if (method != Method::crkfr)
    return "they need Scheme/Method = crkfr, since RKFR's cells trade values in every stage.";
  if (tableau->name != "rk4")
    return "they need Scheme/Tableau = rk4, whose first and last stages give a cell's values in each half of its step.";
  if (entropy_guard) return "the entropy guard shortens one step for all cells, so it cannot be used with them.";
  return {};
}

std::string Problem::fault() const {
  for (const auto &function : formulas)
    if (!function->fault.empty()) return function->fault;
  return "";
}

}  // namespace crkfr
