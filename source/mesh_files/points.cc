#include "crkfr/mesh_files/points.h"

namespace crkfr {
namespace {

/// Round coordinates do not show how many digits were written, and C's default is the least in use.
constexpr int least_digits = 6, most_digits = 13;
/// Two points and the motion between them each err in three coordinates.
constexpr double roundings_between_twins = 10;

double last_place(double x, int digits) { return std::pow(10., std::floor(std::log10(std::abs(x))) + 1 - digits); }

bool is_whole(double x, double share) { return std::abs(x - std::round(x)) <= share * std::abs(x); }

/// Also if it was then printed with the nine digits that it needs.
bool is_float(double x) {
  int exponent = 0;
  return is_whole(std::ldexp(std::frexp(x, &exponent), 24), 5e-9);
}

}  // namespace

void note_precision(MeshFile &file, std::size_t first_node) {
  int digits = least_digits;
  bool all_are_floats = true;
  double largest = 0;
  for (std::size_t node = first_node; node < file.nodes.size(); ++node)
    for (const double x : file.nodes[node]) {
      if (x == 0) continue;
      largest = std::max(largest, std::abs(x));
      all_are_floats = all_are_floats && is_float(x);
      while (digits < most_digits && !is_whole(x / last_place(x, digits), 1e-15)) ++digits;
    }
  if (largest == 0) return;
  const double rounding = std::max(last_place(largest, digits) / 2, all_are_floats ? std::ldexp(largest, -24) : 0);
  file.noise = std::max(file.noise, roundings_between_twins * rounding);
}

}  // namespace crkfr
