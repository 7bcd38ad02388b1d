// The manual's page on features in pairs.
#pragma once

#include "crkfr/input/system_entry.h"

namespace crkfr {

std::string feature_page(const SystemEntries &entries);

}  // namespace crkfr
