#include "crkfr/boundaries/condition.h"

#include <algorithm>

namespace crkfr {
namespace {

std::vector<BoundaryKind> &kinds() {
  static std::vector<BoundaryKind> registered;
  return registered;
}

}  // namespace

const std::vector<BoundaryKind> &boundary_kinds() { return kinds(); }

void register_boundary(BoundaryKind kind) {
  const auto place = std::partition_point(kinds().begin(), kinds().end(),
                                          [&](const BoundaryKind &known) { return known.name < kind.name; });
  if (place != kinds().end() && place->name == kind.name)
    *place = std::move(kind);
  else
    kinds().insert(place, std::move(kind));
}

}  // namespace crkfr
