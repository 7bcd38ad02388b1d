// What all compiled code begins with. A build keeps it precompiled.
#pragma once

#include "crkfr/equations/gas.h"
#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/kernels/face_flux.h"
#include "crkfr/kernels/part.h"
#include "crkfr/numerics/dual.h"
