// Dense matrices. Debian's BLAS knows only the processors of its day, and these are compiled for the machine.
#pragma once

// Gmsh's library has an Eigen too, for another processor, and the loader would mix the two.
#define Eigen crkfr_eigen

// GCC 12 warns about its own AVX-512 intrinsics: its bug 105593.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <Eigen/LU>
#pragma GCC diagnostic pop
