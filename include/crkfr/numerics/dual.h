// Numbers that carry derivatives: Sacado's forward mode on SIMD lanes.
#pragma once

#include "crkfr/numerics/simd.h"

// Without Trilinos' configuration Sacado is a few headers; with it, it needs MPI, Kokkos and Teuchos.
#ifndef SACADO_CONFIGDEFS_H
#define TRILINOS_NO_CONFIG_H
#define HAVE_SACADO_CXX11
#define HAS_C99_TR1_CMATH
#endif
#include <Sacado_Fad_Exp_SFad.hpp>

template <>
struct Sacado::ScalarType<crkfr::Simd> {
  using type = crkfr::Real;
};

namespace xsimd {
/// Sacado's max, min and abs choose through this function. Its own would make one choice for all lanes.
inline crkfr::Simd if_then_else(const crkfr::Mask &mask, const crkfr::Simd &a, const crkfr::Simd &b) {
  return select(mask, a, b);
}
}  // namespace xsimd

namespace crkfr {

/// A value and its derivative in one direction.
using Dual = Sacado::Fad::Exp::SFad<Simd, 1>;

inline Dual dual(const Simd &value, const Simd &derivative) {
  Dual result(value);
  result.fastAccessDx(0) = derivative;
  return result;
}

// These give Duals, where Sacado's give expressions that refer to their arguments.
inline Dual select(const Mask &mask, const Dual &a, const Dual &b) {
  return dual(xsimd::select(mask, a.val(), b.val()), xsimd::select(mask, a.dx(0), b.dx(0)));
}
inline Dual max(const Dual &a, const Dual &b) { return select(a.val() > b.val(), a, b); }
inline Dual min(const Dual &a, const Dual &b) { return select(a.val() < b.val(), a, b); }
inline Dual abs(const Dual &a) { return select(a.val() < Simd(0.), Dual(-a), a); }

}  // namespace crkfr
