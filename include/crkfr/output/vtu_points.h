// The arrays of a VTU file. deal.II 9.4 writes 32 bits and takes names as they come, so its blocks are replaced.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The equidistant points of the own cells, one cell after the other.
std::vector<Coordinates> frame_points(const Discretisation &space);

/// Whether 32 bits would move a point of any rank by more than a hundredth of the way to the next. Collective.
bool needs_wide_points(const Element &element, const std::vector<Coordinates> &points);

/// Replaces what an element of XML holds.
std::string with_content(std::string text, const std::string &tag, const std::string &content);
/// Text for an attribute.
std::string xml_escaped(const std::string &text);

/// The header and the body of a compressed VTK array, each still to be put in base 64.
std::array<std::vector<unsigned char>, 2> compressed_array(const void *data, std::size_t n_bytes);

}  // namespace crkfr
