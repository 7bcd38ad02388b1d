// The directions along which fluxes are taken. A flux is written once, with `dot(v, n)` and
// `vector + scalar * n`; on an axis these cost nothing.
#pragma once

#include "crkfr/numerics/simd.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// The unit vector e_d.
template <int d>
struct Axis {};

/// A multiple of e_d.
template <class T, int d>
struct AlongAxis {
  T length;
};

/// Any direction, of any length. Vectors with more components see zeros in the others.
template <class T, int dim>
struct Normal {
  Vec<T, dim> components;

  friend Normal operator*(const T &factor, const Normal &n) { return {factor * n.components}; }
  friend Normal operator+(const Normal &a, const Normal &b) { return {a.components + b.components}; }
};

template <class T, int d>
AlongAxis<T, d> operator*(const T &length, Axis<d>) {
  return {length};
}

template <class T, int m, int d>
T dot(const Vec<T, m> &v, Axis<d>) {
  return v[d];
}

template <class T, int d>
AlongAxis<T, d> operator*(const T &factor, const AlongAxis<T, d> &n) {
  return {factor * n.length};
}

template <class T, int m, int d>
T dot(const Vec<T, m> &v, const AlongAxis<T, d> &n) {
  return v[d] * n.length;
}

template <class T, int m, int dim>
T dot(const Vec<T, m> &v, const Normal<T, dim> &n) {
  return dot(v.template part<dim>(0), n.components);
}

template <class T, int m, int d>
Vec<T, m> operator+(Vec<T, m> v, const AlongAxis<T, d> &addend) {
  v[d] += addend.length;
  return v;
}

template <class T, int m, int dim>
Vec<T, m> operator+(Vec<T, m> v, const Normal<T, dim> &addend) {
  v.set_part(0, v.template part<dim>(0) + addend.components);
  return v;
}

template <int d>
double length(Axis<d>) {
  return 1;
}

template <class T, int dim>
T length(const Normal<T, dim> &n) {
  return sqrt(dot(n.components, n.components));
}

template <int d>
double squared_length(Axis<d>) {
  return 1;
}

template <class T, int dim>
T squared_length(const Normal<T, dim> &n) {
  return dot(n.components, n.components);
}

template <int d>
Axis<d> unit(Axis<d> n) {
  return n;
}

template <class T, int dim>
Normal<T, dim> unit(const Normal<T, dim> &n) {
  return (1. / length(n)) * n;
}

template <int dim, class T, int m>
Vec<T, dim> components(const Normal<T, m> &n) {
  return resized<dim>(n.components);
}

template <int dim, class T, int d>
Vec<T, dim> components(const AlongAxis<T, d> &n) {
  return Vec<T, dim>::from([&](int i) { return i == d ? n.length : T(0.); });
}

/// The inverse of `components`, for a multiple of a direction of this kind.
template <class T, int dim, int d>
AlongAxis<T, d> from_components(const Vec<T, dim> &values, Axis<d>) {
  return {values[d]};
}

template <class T, int m, int dim>
Normal<T, dim> from_components(const Vec<T, m> &values, const Normal<T, dim> &) {
  return {resized<dim>(values)};
}

/// v less its part along the unit normal n.
template <class T, int m, int dim>
Vec<T, m> tangential(const Vec<T, m> &v, const Normal<T, dim> &n) {
  return v + T(-dot(v, n)) * n;
}

template <class T, int m, int d>
Vec<T, m> tangential(Vec<T, m> v, Axis<d>) {
  v[d] = T(0.);
  return v;
}

/// v ∧ B = v_n B − B_n v, the flux of the induction equation.
template <class T, int dim>
Vec<T, 3> wedge(const Vec<T, 3> &v, const Vec<T, 3> &B, const Normal<T, dim> &n) {
  return dot(v, n) * B - dot(B, n) * v;
}

template <class T, int d>
Vec<T, 3> wedge(const Vec<T, 3> &v, const Vec<T, 3> &B, Axis<d>) {
  Vec<T, 3> result = v[d] * B - B[d] * v;
  result[d] = T(0.);
  return result;
}

/// Adds a sum of `wedge`s. Along an axis it has no part, which then need not be summed.
template <class T, int dim>
Vec<T, 3> plus_wedge(const Vec<T, 3> &v, const Vec<T, 3> &wedges, const Normal<T, dim> &) {
  return v + wedges;
}

template <class T, int d>
Vec<T, 3> plus_wedge(const Vec<T, 3> &v, const Vec<T, 3> &wedges, Axis<d>) {
  return Vec<T, 3>::from([&](int i) { return i == d ? v[i] : T(v[i] + wedges[i]); });
}

}  // namespace crkfr
