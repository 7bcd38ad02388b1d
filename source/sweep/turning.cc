#include "crkfr/sweep/turning.h"

namespace crkfr {

Turning::Turning(const Discretisation &discretisation, const Gather &gather, Sense sense) : space(discretisation) {
  for (int l = 0; l < lanes; ++l) {
    const Rotation &rotation = space.mesh.coarse.turns[gather.sources[l].turn];
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j) lane(matrix[i][j], l) = sense == forwards ? rotation[i][j] : rotation[j][i];
  }
}

void Turning::turn(Trace trace) const {
  turn(trace.fluxes());
  turn(trace.averages());
  for (const TraceColumns &columns : space.layout.added) turn(trace.fluxes(columns), columns.first_variable);
}

void Turning::turn(Nodes values, int first_variable) const {
  for (const Variables::Placed &field : space.physics.variables.fields) {
    const int first = field.first - first_variable;
    if (first < 0 || first >= values.width()) continue;
    for (int k = 0; k < values.n_nodes(); ++k) {
      if (field.is_vector()) turn_vector(values[k] + first);
      if (field.kind == Field::stress) turn_tensor(values[k] + first);
    }
  }
}

/// In 2D a third component stays as it is.
void Turning::turn_vector(Simd *vector) const {
  const int dim = space.element.dim;
  std::array<Simd, 3> turned = {Simd(0.), Simd(0.), Simd(0.)};
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j) turned[i] += matrix[i][j] * vector[j];
  std::copy_n(turned.begin(), dim, vector);
}

/// R P Rᵀ, of xx, xy and yy.
void Turning::turn_tensor(Simd *tensor) const {
  const auto entry = [&](int i, int j) {
    return matrix[i][0] * (tensor[0] * matrix[j][0] + tensor[1] * matrix[j][1]) +
           matrix[i][1] * (tensor[1] * matrix[j][0] + tensor[2] * matrix[j][1]);
  };
  const std::array<Simd, 3> turned = {entry(0, 0), entry(0, 1), entry(1, 1)};
  std::copy(turned.begin(), turned.end(), tensor);
}

}  // namespace crkfr
