// Frames whose points need 64 bits. deal.II 9.4 writes 32, so its block of points is replaced.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The equidistant points of the own cells, one cell after the other.
std::vector<Coordinates> frame_points(const Discretisation &space);

/// Whether 32 bits would move a point of any rank by more than a hundredth of the way to the next. Collective.
bool needs_wide_points(const Element &element, const std::vector<Coordinates> &points);

/// `encoded` is the content of a binary array of 64-bit coordinates.
std::string with_wide_points(std::string piece, const std::string &encoded);
/// The same for the record that joins the pieces.
std::string with_wide_points(std::string record);

/// The header and the body of a compressed VTK array, each still to be put in base 64.
std::array<std::vector<unsigned char>, 2> compressed_array(const std::vector<Coordinates> &points);

}  // namespace crkfr
