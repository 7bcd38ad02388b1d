#include "crkfr/input/force_keys.h"

#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

/// Names may hold commas and spaces themselves, so the longest that fits is taken.
void read_names(Section &section, const CoarseMesh &mesh, ForceSettings &result) {
  std::string rest =
      folded(section
                 .read({"Forces", "none",
                        "The boundaries for forces.csv and the surface files, with commas between their names."})
                 .value);
  while (!is_none(rest)) {
    int found = -1;
    std::size_t length = 0;
    for (int b = 0; b < static_cast<int>(mesh.boundary_names.size()); ++b)
      for (const std::string &name : {folded(mesh.boundary_names[b]), '"' + folded(mesh.boundary_names[b]) + '"'})
        if (name.size() > length && (rest == name || starts_with(rest, name + ",") || starts_with(rest, name + " "))) {
          found = b;
          length = name.size();
        }
    if (const std::string name = split(rest, ',')[0]; found < 0)
      throw section.error("the mesh has no boundary " + in_quotes(name) + ". It has " + listed(mesh.boundary_names) +
                          "." + suggestion(name, mesh.boundary_names));
    if (std::count(result.boundaries.begin(), result.boundaries.end(), found) > 0)
      throw section.error(in_quotes(mesh.boundary_names[found]) + " is named twice.");
    result.boundaries.push_back(found);
    result.names.push_back(mesh.boundary_names[found]);
    rest.erase(0, rest.find_first_not_of(", ", length));
  }
}

/// `idle` says why the key is not used, if it is not.
Vector read_vector(Section &section, const Key &key, int dim, const Vector &usual, const std::string &idle) {
  const std::vector<double> given = section.numbers(key, dim);
  if (!idle.empty()) section.has_no_effect(idle);
  return given.empty() ? usual : Vector::from([&](int d) { return d < dim ? given[d] : 0; });
}

Coordinates direction(const Section &section, const Vector &vector, const std::string &complaint) {
  if (!(dot(vector, vector) > 1e-20)) throw section.error(complaint);
  return (1 / std::sqrt(dot(vector, vector)) * vector).entries;
}

}  // namespace

ForceSettings read_forces(Section &section, const CoarseMesh &mesh) {
  ForceSettings result;
  read_names(section, mesh, result);
  std::string idle = result.boundaries.empty() ? "without Output/Forces" : "";
  result.moment_centre =
      read_vector(section, {"Moment centre", "", "The point about which moments are taken. None means the origin."},
                  mesh.dim, Vector::zero(), idle)
          .entries;
  const auto speed = section.optional_number(
      {"Reference speed", "none", "With it, forces.csv has the coefficients of drag and lift.", Range::above(0)});
  if (!idle.empty()) section.has_no_effect(idle);
  if (idle.empty() && !speed) idle = "without Output/Reference speed";

  result.reference_force = 0.5 * speed.value_or(0) * speed.value_or(0);
  for (const Key &key :
       {Key{"Reference density", "1", "The density in those coefficients.", Range::above(0)},
        Key{"Reference area", "1", "The area in those coefficients. In 2D it is a length.", Range::above(0)}}) {
    result.reference_force *= section.number(key);
    if (!idle.empty()) section.has_no_effect(idle);
  }
  const Vector drag =
      direction(section,
                read_vector(section, {"Drag direction", "", "The direction of the stream. None means x."}, mesh.dim,
                            {{1, 0, 0}}, idle),
                "it must not be zero.");
  const Vector usual = std::abs(drag[2]) < 0.999 ? cross(Vector{{0, 0, 1}}, drag) : Vector{{0, 1, 0}};
  const Vector lift = read_vector(
      section,
      {"Lift direction", "", "Its part across the stream counts. None means a quarter turn about z from the stream."},
      mesh.dim, usual, idle);
  result.drag_direction = drag.entries;
  result.lift_direction = direction(section, lift - dot(lift, drag) * drag, "it must not lie along the stream.");
  return result;
}

}  // namespace crkfr
