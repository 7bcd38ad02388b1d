#include "crkfr/limiters/defect.h"
#include "crkfr/gases/thermodynamics.h"

#include <fmt/format.h>

namespace crkfr {

void DefectLog::inspect(int batch, ConstNodes u) {
  if (has_cause()) return;
  const int n_positives = space.physics.variables.n_positives();
  NodeArray values(u.n_nodes(), n_positives);
  space.physics.positives(u, values);
  for_each_entry(values, [&](int node, int quantity) {
    for (int l = 0; l < lanes && !has_cause(); ++l) {
      const double value = lane(values[node][quantity], l);
      if (std::isfinite(value) ? value <= 0 : !defect)
        defect = {space.batches.cell(batch, l), node, quantity, value,
                  space.physics.gas ? space.physics.gas->complaint(u[node], l) : ""};
    }
  });
}

std::string DefectLog::describe() const {
  std::string text;
  if (defect) {
    const Coordinates point = space.geometry.points(space.mesh.cell(defect->cell))[defect->node];
    text = fmt::format("the {} is {} at {}", space.physics.variables.positive_names[defect->quantity],
                       has_cause() ? fmt::format("{:.4g}", defect->value) : "not finite",
                       to_text(point, space.element.dim));
    if (!defect->complaint.empty()) text = defect->complaint + ", at " + to_text(point, space.element.dim);
  }
  const std::string cause = mpi::first_nonempty(has_cause() ? text : "");
  const std::string symptom = cause.empty() ? mpi::first_nonempty(text) : cause;
  return symptom.empty() ? "a variable or a wave speed is not finite" : symptom;
}

}  // namespace crkfr
