#include "crkfr/discretisation/problem.h"

namespace crkfr {

std::string Problem::fault() const {
  for (const auto &function : formulas)
    if (!function->fault.empty()) return function->fault;
  return "";
}

}  // namespace crkfr
