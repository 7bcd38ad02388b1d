#include "crkfr/numerics/traced.h"

namespace crkfr {

Traced::Traced(double constant) : index(apply("constant", {}).index) { recipe().operations.back().constant = constant; }

Recipe &Traced::recipe() {
  static Recipe being_recorded;
  return being_recorded;
}

Traced Traced::at(int value_index) {
  Traced result;
  result.index = value_index;
  return result;
}

Traced Traced::apply(const char *name, std::initializer_list<int> operands) {
  recipe().operations.push_back({name, operands});
  return at(recipe().n_inputs + static_cast<int>(recipe().operations.size()) - 1);
}

}  // namespace crkfr
