// Sides that are joined to each other. They need no condition, as the mesh links their faces.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

constexpr const char *periodic_kind = "periodic";

inline Key partner_key() {
  return {"Partner", Key::required,
          "The name of the other side, which then needs no section. The shift or rotation follows from the mesh."};
}

}  // namespace crkfr
