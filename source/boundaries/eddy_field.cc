#include "crkfr/boundaries/eddy_field.h"

#include "crkfr/numerics/noise.h"

namespace crkfr {
namespace {

/// Its square has the integral 1.
double half_wave(double r) { return std::abs(r) < 1 ? std::cos(M_PI_2 * r) : 0; }

/// A vector along the boundary, at the `offset` from an eddy's centre, in radii. Its square has the integral 1.
EddyField::Vector shape(const EddyField::Vector &offset, const EddyField::Vector &normal, int dim) {
  const double integral = dim == 2 ? M_PI / 24 : 64 * M_PI / 945;
  return std::max(1 - dot(offset, offset), 0.) / std::sqrt(integral) * cross(normal, offset);
}

}  // namespace

EddyField::Vector EddyField::at(double radius, double travelled) {
  const double place = std::log2(radius), share = place - std::floor(place);
  const auto octave = static_cast<int>(std::floor(place));
  if (share == 0) return of_octave(octave, travelled);
  return std::sqrt(1 - share) * of_octave(octave, travelled) + std::sqrt(share) * of_octave(octave + 1, travelled);
}

EddyField::Vector EddyField::of_octave(int octave, double travelled) {
  const double phase = 2 * std::ldexp(travelled, -octave), latest = std::floor(phase);
  Vector sum = Vector::zero();
  for (int i = -1; i < n_passing - 1; ++i) {
    const double number = latest + i;
    Generation &known = passing[octave & 1][static_cast<int>(std::fmod(number + n_passing, n_passing))];
    if (known.number != number || known.octave != octave) known = {octave, number, sum_of_eddies(octave, number)};
    sum += M_SQRT1_2 * half_wave((phase - number) / 2) * known.sum;
  }
  return sum;
}

EddyField::Vector EddyField::sum_of_eddies(int octave, double generation) const {
  Vector sum = Vector::zero();
  for (int neighbour = 0; neighbour < power(3, dim); ++neighbour) {
    // The box comes first, and the number of the draw last.
    std::array<double, 7> eddy = {0, 0, 0, seed, static_cast<double>(octave), generation, 0};
    const auto draw = [&] {
      ++eddy.back();
      return noise(eddy.data(), eddy.size());
    };
    for (int d = 0; d < dim; ++d) {
      const int step = neighbour / power(3, d) % 3 - 1;
      eddy[d] = std::floor(std::ldexp(point[d], -octave)) + step;
    }
    Vector offset = Vector::zero();
    for (int d = 0; d < dim; ++d) offset[d] = std::ldexp(point[d], -octave) - eddy[d] - (draw() + 1) / 2;
    const Vector parts = shape(offset, normal, dim);
    if (dot(parts, parts) == 0) continue;
    for (int c = 0; c < 3; ++c)
      for (const double part : parts.entries) sum[c] += draw() < 0 ? -part : part;
  }
  return sum;
}

}  // namespace crkfr
