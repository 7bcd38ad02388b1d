#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <numeric>

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/logarithmic_mean.h"
#include "crkfr/numerics/power.h"
#include "crkfr/numerics/tableau.h"

namespace crkfr {
namespace {

class Degrees : public testing::TestWithParam<int> {
 protected:
  const Element element = Element(2, GetParam());
  const int n = element.n;
  const std::vector<double> &x = element.line.points, &w = element.line.weights;
};

INSTANTIATE_TEST_SUITE_P(All, Degrees, testing::Range(1, max_degree + 1));

TEST_P(Degrees, SummationByParts) {
  for (int p = 0; p < n; ++p)
    for (int q = 0; q < n; ++q) {
      const double boundary = p != q ? 0 : (p == n - 1) - (p == 0);
      EXPECT_NEAR(w[p] * element.derivative(p, q) + w[q] * element.derivative(q, p), boundary, 2e-15);
    }
}

TEST_P(Degrees, DerivativeIsExactForPolynomials) {
  for (int k = 1; k < n; ++k)
    for (int p = 0; p < n; ++p) {
      double slope = 0;
      for (int q = 0; q < n; ++q) slope += element.derivative(p, q) * std::pow(x[q], k);
      EXPECT_NEAR(slope, k * std::pow(x[p], k - 1), 1e-13);
    }
}

TEST_P(Degrees, QuadraturesHaveTheirOrders) {
  for (const auto &[rule, order] : {std::pair(element.line, 2 * n - 3), {gauss(n), 2 * n - 1}})
    for (int k = 0; k <= order; ++k) {
      double integral = 0;
      for (int p = 0; p < n; ++p) integral += rule.weights[p] * std::pow(rule.points[p], k);
      EXPECT_NEAR(integral, 1. / (k + 1), 1e-15);
    }
}

TEST_P(Degrees, ModesAreThoseOfLegendrePolynomials) {
  for (int k = 0; k < n; ++k)
    for (int mode = 0; mode < n; ++mode) {
      double coefficient = 0;
      for (int p = 0; p < n; ++p)
        coefficient += element.to_modes(mode, p) * std::sqrt(2 * k + 1) * std::legendre(k, 2 * x[p] - 1);
      EXPECT_NEAR(coefficient, mode == k, 1e-14);
    }
}

TEST_P(Degrees, ProjectionUndoesInterpolationAndConserves) {
  const Matrix lower = element.from_half[0] * element.to_half[0], upper = element.from_half[1] * element.to_half[1];
  for (int q = 0; q < n; ++q) {
    double integral = 0;
    for (int p = 0; p < n; ++p) {
      EXPECT_NEAR(lower(p, q) + upper(p, q), p == q, 1e-14);
      integral += w[p] * element.from_half[1](p, q);
    }
    EXPECT_NEAR(integral, w[q] / 2, 1e-15);
  }
}

TEST(Tableaux, IntegratePolynomialsUpToTheirOrder) {
  for (const Tableau &tableau : tableaux())
    for (int k = 0; k < tableau.order; ++k) {
      double explicit_sum = 0, implicit_sum = 0;
      for (int j = 0; j < tableau.n_stages(); ++j) {
        explicit_sum += tableau.b()[j] * std::pow(tableau.c(j), k);
        if (tableau.is_imex()) implicit_sum += tableau.implicit_a.back()[j] * std::pow(tableau.c(j + 1), k);
      }
      EXPECT_NEAR(explicit_sum, 1. / (k + 1), 1e-15) << tableau.name;
      EXPECT_NEAR(implicit_sum, tableau.is_imex() ? 1. / (k + 1) : 0, 1e-15) << tableau.name;
    }
}

// The predictor and RKFR rely on this.
TEST(Tableaux, ExplicitStagesUseOnlyThePreviousRate) {
  for (const Tableau &tableau : tableaux())
    for (int row = 0; row + 1 < tableau.n_stages() && !tableau.is_imex(); ++row)
      EXPECT_EQ(std::count(tableau.a[row].begin(), tableau.a[row].end() - 1, 0.), row) << tableau.name;
}

double exact_logarithmic_mean(long double a, long double b) {
  if (a < b) std::swap(a, b);
  return static_cast<double>(a == b ? a : (a - b) / std::log1p((a - b) / b));
}

/// The larger relative error of the two means.
double logarithmic_error(double a, double b, double c, double d) {
  const auto means = logarithmic_means(Simd(a), Simd(b), Simd(c), Simd(d));
  const double first = std::abs(lane(means.first, 0) / exact_logarithmic_mean(a, b) - 1);
  return first + std::abs(lane(means.inverse_second, 0) * exact_logarithmic_mean(c, d) - 1);
}

TEST(LogarithmicMean, EqualCloseAndDistantValues) {
  EXPECT_EQ(logarithmic_mean(2., 2.), 2.);
  for (const double ratio : {1., 1 + 1e-15, 1 + 1e-8, 1.01, 1.4999, 1.5, 1.5001, 10., 1e18})
    for (const double size : {1e-12, 1., 1e12}) {
      EXPECT_LT(logarithmic_error(size, size * ratio, 3, 3), 2e-15) << ratio;
      EXPECT_LT(logarithmic_error(3, 3, size * ratio, size), 2e-15) << ratio;
    }
}

RC_GTEST_PROP(LogarithmicMean, IsExactToRounding, ()) {
  const auto draw = [] { return *rc::gen::resize(100, rc::gen::inRange(-100000, 100000)) * 1e-5; };
  const double a = std::exp(20 * draw()), c = std::exp(20 * draw());
  RC_ASSERT(logarithmic_error(a, a * std::exp(draw()), c, c * std::exp(draw())) < 2e-15);
}

TEST(LogarithmicMean, ALaneDoesNotDependOnTheOthers) {
  Simd b(1.1);
  const double alone = lane(logarithmic_mean(Simd(1.), b), 0);
  lane(b, 1) = 100;
  EXPECT_NEAR(lane(logarithmic_mean(Simd(1.), b), 0), alone, 3e-16);
}

RC_GTEST_PROP(Power, IsTheLibrarysToSomeRoundings, ()) {
  const double base = std::pow(10., *rc::gen::inRange(-35000, 35000) / 1e3) * (1 + *rc::gen::inRange(0, 1000) / 1e3),
               exponent = *rc::gen::inRange(-8000, 8000) / 1e3;
  const double error = lane(real_power(Simd(base), Simd(exponent)), 0) / std::pow(base, exponent) - 1;
  RC_ASSERT(std::abs(error) < 1e-15 * (1 + std::abs(exponent) + std::abs(exponent * std::log(base))));
}

TEST(Power, KeepsItsSpecialCasesBesideAPlainLane) {
  for (const auto &[base, exponent] : {std::pair(0., 0.7), {0., 0.}, {-2., 5.}, {1e-200, 0.5}, {2., 100.}}) {
    Simd bases(9.), exponents(0.5);
    lane(bases, 1) = base;
    lane(exponents, 1) = exponent;
    const Simd found = real_power(bases, exponents);
    EXPECT_NEAR(lane(found, 0), 3, 1e-15);
    EXPECT_NEAR(lane(found, 1), std::pow(base, exponent), 1e-13 * std::abs(std::pow(base, exponent)));
  }
}

}  // namespace
}  // namespace crkfr
