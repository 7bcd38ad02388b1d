// What the user is told of a run as it starts, and as it ends. All functions are collective.
#pragma once

#include "crkfr/observers/run.h"

namespace crkfr {

void describe_start(Run &run);
/// Without what the observers add.
Summary summary_of(Run &run);
void describe_end(Run &run, const Summary &summary);

}  // namespace crkfr
