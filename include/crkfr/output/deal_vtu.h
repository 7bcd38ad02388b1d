// What deal.II writes of a VTU file.
#pragma once

#include "crkfr/numerics/element.h"

#include <cstdint>
#include <string>

namespace crkfr {

/// The numbers of a Lagrange cell's points in the order in which VTK wants them, up to its file version 2.1.
std::vector<std::int32_t> lagrange_order(int dim, int degree);

/// Each face is a grid of straight pieces between its nodes. The values lie node by node, and the third to the fifth of
/// them are the vector `shear`.
std::string vtu_of_faces(double time, const Element &element, const std::vector<Coordinates> &points,
                         const std::vector<std::string> &names, const std::vector<double> &values);

std::string base64(const std::vector<unsigned char> &bytes);

}  // namespace crkfr
