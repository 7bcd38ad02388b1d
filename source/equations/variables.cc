#include "crkfr/equations/variables.h"

namespace crkfr {
namespace {

std::string component_name(const Field &field, int component) {
  if (field.n_components == 1) return field.suffix;
  using Names = std::array<const char *, 3>;
  const Names names = field.kind == Field::stress ? Names{"_xx", "_xy", "_yy"} : Names{"_x", "_y", "_z"};
  return names.at(component) + field.suffix;
}

Range range_of(Field::Kind kind) {
  return kind == Field::fraction ? Range::between(0, 1) : kind == Field::partial ? Range::at_least(0) : Range();
}

void mirror_vector(Simd *v, const Simd *normal, int dim) {
  Simd along(0.);
  for (int d = 0; d < dim; ++d) along += v[d] * normal[d];
  for (int d = 0; d < dim; ++d) v[d] -= 2. * along * normal[d];
}

/// R P R, with the reflection R applied to the rows and then to the columns.
void mirror_tensor(Simd *P, const Simd *normal) {
  using Pair = std::array<Simd, 2>;
  std::array<Pair, 2> rows = {Pair{P[0], P[1]}, Pair{P[1], P[2]}};
  for (Pair &row : rows) mirror_vector(row.data(), normal, 2);
  std::array<Pair, 2> columns = {Pair{rows[0][0], rows[1][0]}, Pair{rows[0][1], rows[1][1]}};
  for (Pair &column : columns) mirror_vector(column.data(), normal, 2);
  P[0] = columns[0][0];
  P[1] = columns[0][1];
  P[2] = columns[1][1];
}

}  // namespace

Variables::Variables(const std::vector<Field> &system_fields, std::vector<std::string> positives, int densities)
    : positive_names(std::move(positives)), n_densities(densities) {
  for (const Field &field : system_fields) {
    fields.push_back({field, size()});
    for (int c = 0; c < field.n_components; ++c) {
      primitive_names.push_back(field.primitive + component_name(field, c));
      if (field.kind != Field::given) conserved_names.push_back(field.conserved + component_name(field, c));
      required.push_back(field.kind == Field::positive || (field.kind == Field::stress && c != 1));
      ranges.push_back(range_of(field.kind));
    }
  }
}

std::vector<std::string> Variables::stored_names() const {
  std::vector<std::string> names = primitive_names;
  std::copy(conserved_names.begin(), conserved_names.end(), names.begin());
  return names;
}

const Variables::Placed *Variables::first_of(Field::Kind kind) const {
  for (const Placed &field : fields)
    if (field.kind == kind) return &field;
  return nullptr;
}

std::vector<int> Variables::tracers() const {
  std::vector<int> places;
  for (const Placed &field : fields)
    if (field.kind == Field::fraction) places.push_back(field.first);
  return places;
}

bool Variables::is_composition(int v) const {
  return std::any_of(fields.begin(), fields.end(), [&](const Placed &field) {
    return field.first == v && (field.kind == Field::fraction || field.kind == Field::partial);
  });
}

std::optional<FluidPlaces> Variables::fluid_places() const {
  std::vector<int> densities;
  auto field = fields.begin();
  for (; field != fields.end() && field->kind != Field::velocity; ++field) densities.push_back(field->first);
  if (densities.empty() || fields.end() - field < 2) return std::nullopt;
  return FluidPlaces{densities, field->first, field->n_components, std::next(field)->first, tracers()};
}

void Variables::typical_sizes(const Simd *state, Simd *sizes, double least_share) const {
  // A gas's momentum is about √(ρE) at Mach 1, and its field about √E at β = 1.
  Simd mixed(0.);
  for (const Placed &field : fields)
    if (field.kind == Field::partial) mixed += abs(state[field.first]);
  const Placed *velocity = first_of(Field::velocity);
  for (int v = 0; v < size(); ++v) sizes[v] = abs(state[v]);
  if (size_of_energy) sizes[velocity->first + velocity->n_components] = size_of_energy(state);
  const auto positive_near = [&](int v, int step) {
    while (v >= 0 && v < size() && !required[v]) v += step;
    return v >= 0 && v < size() ? sizes[v] : mixed;
  };
  for (const Placed &field : fields) {
    Simd size(0.);
    if (field.kind == Field::velocity) size = sqrt(positive_near(field.first, -1) * positive_near(field.first, 1));
    if (field.kind == Field::magnetic && velocity) size = sqrt(positive_near(velocity->first, 1));
    if (field.kind == Field::partial) size = mixed;
    if (field.kind == Field::fraction && field.first != modelled_viscosity)
      size = field.primitive == field.conserved ? Simd(1.) : positive_near(0, 1);
    size *= least_share;
    for (int c = 0; c < field.n_components; ++c) size = max(size, sizes[field.first + c]);
    std::fill_n(sizes + field.first, field.n_components, size);
  }
}

void Variables::mirror(Simd *state, const Simd *normal, int dim) const {
  for (const Placed &field : fields) {
    if (field.is_vector()) mirror_vector(state + field.first, normal, dim);
    if (field.kind == Field::stress) mirror_tensor(state + field.first, normal);
  }
}

}  // namespace crkfr
