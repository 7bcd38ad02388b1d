#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "crkfr/formulas/expression.h"
#include "crkfr/formulas/list.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

double number(const std::string &text) { return Definitions({"a1d2 = 4; b = a1d2/2", ""}).number({text, ""}); }

TEST(Formulas, MeanWhatTheyDoOnPaper) {
  const std::vector<std::pair<std::string, double>> cases = {{"pi", M_PI},
                                                             {"-2^2", -4},
                                                             {"2^3^2", 512},
                                                             {"2**3", 8},
                                                             {"log(exp(2))", 2},
                                                             {"1d-3", 1e-3},
                                                             {"1.D+2", 100},
                                                             {"a1d2 + b", 6},
                                                             {"\u22121", -1},
                                                             {"sqrt (4)", 2},
                                                             {"mod(-1, 3)", 2},
                                                             {"40/3", 40. / 3},
                                                             {"erf(0)", 0},
                                                             {"max(1, b)", 2},
                                                             {"1 <= 1", 1},
                                                             {"2^-1", 0.5},
                                                             {"b == 2 && 1 ? 5 : 6", 5},
                                                             {"0.5 && 1", 1},
                                                             {"0.5 || 0", 1},
                                                             {"if(b > 3, 1, 7)", 7},
                                                             {"1 < b < 3", 1},
                                                             {"3 < b < 4", 0},
                                                             {"3 > b >= 2 > 1", 1},
                                                             {"b == 2 == b", 1},
                                                             {"b < 1 == 0", 1},
                                                             {"max(0, 3 < b < 4)", 0},
                                                             {"1 < b < 3 ? 4 : 5", 4},
                                                             {"(3 < b) < 4", 1},
                                                             {"b > 1 and not b > 3", 1},
                                                             {"0 or NOT(b < 1)", 1},
                                                             {"2*!(b < 1)", 2},
                                                             {"0.4 | 0", 0},
                                                             {"0.6 & 1 | 0", 1},
                                                             {"int(-2.5)", -3},
                                                             {"cot(1)*tan(1)", 1},
                                                             {"sec(1)*cos(1) + csc(1)*sin(1)", 2},
                                                             {"asinh(-1e9)", -std::log(2e9)},
                                                             {"atanh(1e-20)", 1e-20},
                                                             {"1 - -+-b", -1},
                                                             {"\"b\";", 2}};
  for (const auto &[text, value] : cases) EXPECT_DOUBLE_EQ(number(text), value) << text;
}

TEST(Formulas, KnowEachFunctionOnNumbersAndOnLanes) {
  constexpr double x = 0.3;
  const std::vector<std::pair<std::string, double>> cases = {
      {"sin(x)^2 + cos(x)^2", 1},
      {"atan(tan(x))", x},
      {"asin(x) + acos(x)", M_PI / 2},
      {"asin(sin(x))", x},
      {"atan2(x, -x)", 0.75 * M_PI},
      {"cosh(x) + sinh(x)", std::exp(x)},
      {"acosh(cosh(x))", x},
      {"atanh(tanh(x))", x},
      {"ln(_e^x) + log2(2^x) + log10(10^x)", 3 * x},
      {"erf(x) - erfc(x)", 2 * std::erf(x) - 1},
      {"x^0.5 + x^1.5 + x^2.5", std::sqrt(x) * (1 + x + x * x)},
      {"x^0 + x^1 + x^3 + pow(-x, 4)", 1.3351},
      {"sign(-x) + 2*sign(0*x) + abs(-x)", x - 1},
      {"floor(-x) + 2*ceil(x)", 1},
      {"rint(0*x - 2.5)", -2},
      {"sum(x, 1, 2) + avg(x, 1, 2) + min(x) + max(0, x, -1)", 5},
      {"2^-x^2*_pi", std::exp2(-x * x) * M_PI},
      {"1/-x*3 - 1 - 2", -13},
      {"!x^0", 1},
      {"noise(1, x, 2, x, 3) == noise(1, x, 2, x, 4)", 0}};
  for (const auto &[text, value] : cases) {
    Formulas formulas(Definitions(), {{text, ""}});
    const Simd point(x);
    Simd together(0.);
    double alone = 0;
    formulas.evaluate(&point, 0, nullptr, &together);
    formulas.evaluate(Coordinates{x}, 0, nullptr, &alone);
    EXPECT_NEAR(alone, value, 1e-14) << text;
    EXPECT_NEAR(lane(together, lanes - 1), value, 1e-14) << text;
  }
}

TEST(Formulas, RefuseWhatIsAmbiguous) {
  for (const char *text :
       {"0,5",        "b = 3",    "nan", "1/0",   "{1}",       "x",     "c",     "2 3",  "sinn(1)", "(1",    "",
        "1 < 2 == 2", "not(b)*2", "2b",  "sin 1", "sin(1, 2)", "1 ? 2", "1e999", "1..2", "rand()",  "1 % 2", "1)"})
    EXPECT_THROW(number(text), Failure) << text;
}

TEST(Formulas, LeaveNewerWordsFreeAsNames) {
  EXPECT_EQ(Definitions({"sec = 2; int = 3; and = 5; not = 7", ""}).number({"sec*int*and*not*sec(0)", ""}), 210);
}

TEST(Formulas, SpacesSeparateEntriesWhereThatIsClear) {
  using Entries = std::vector<std::string>;
  EXPECT_EQ(list_entries("4 2"), (Entries{"4", "2"}));
  EXPECT_EQ(list_entries("5/3  max(1, 2) - 1 -3"), (Entries{"5/3", "max(1, 2) - 1", "-3"}));
  EXPECT_EQ(list_entries("1 -1"), (Entries{"1 -1"}));
  EXPECT_EQ(list_entries("1 -1", 2), (Entries{"1", "-1"}));
  EXPECT_EQ(list_entries("1 - 1", 2), (Entries{"1 - 1"}));
}

TEST(Formulas, FollowPlaceTimeAndState) {
  Formulas formulas(Definitions({"late = 2*t; far = x + late; unused = 1/y", ""}),
                    {{"far*rho", ""}, {"late", ""}, {"3", ""}}, {"rho"});
  for (const double time : {0., 1., 1., 0.}) {
    const double rho = 5 + time;
    std::array<double, 3> values = {};
    formulas.evaluate(Coordinates{7, 0, 0}, time, &rho, values.data());
    EXPECT_EQ(values, (std::array<double, 3>{(7 + 2 * time) * rho, 2 * time, 3}));
  }
}

std::string random_formula(std::mt19937 &random, int depth) {
  // Each # stands for a further formula.
  const std::vector<std::string> leaves = {"x", "y", "t", "0", "2", "0.75", "x^2", "y^3", "x^4", "(3*x - 1)", "(x/0)"};
  const std::vector<std::string> shapes = split(
      "#+#; #-#; #*#; #/#; -#; #^2; #^y; x<#; x<=#; x>#; x>=#; y==#; y!=#; #&&#; #||#; #?#:#; x<0?#:y<1?#:#; "
      "sin(#); cos(#); tanh(#); exp(#); sqrt(#); abs(#); atan(#); atan2(#,#); if(#,#,#); min(#,#,#); sum(#)",
      ';');
  if (depth == 0) return leaves[random() % leaves.size()];
  std::string text = "(";
  for (const char c : shapes[random() % shapes.size()])
    text += c == '#' ? random_formula(random, static_cast<int>(random() % depth)) : std::string(1, c);
  return text + ")";
}

TEST(Formulas, LanesAgreeWithSinglePoints) {
  for (unsigned seed = 0; seed < 5000; ++seed) {
    std::mt19937 random(seed);
    const std::string text = random_formula(random, 3);
    Formulas formulas(Definitions(), {{text, ""}});
    std::array<Simd, 3> points = {Simd(0.), Simd(0.), Simd(0.)};
    for (int l = 0; l < lanes; ++l) {
      lane(points[0], l) = std::uniform_real_distribution(-1., 1.)(random);
      lane(points[1], l) = static_cast<double>(random() % 4) - 1;
    }
    Simd together(0.);
    formulas.evaluate(points.data(), 0.3, nullptr, &together);
    for (int l = 0; l < lanes; ++l) {
      double alone = 0;
      formulas.evaluate(Coordinates{lane(points[0], l), lane(points[1], l), 0}, 0.3, nullptr, &alone);
      if (std::isfinite(alone))
        EXPECT_NEAR(lane(together, l), alone, 1e-11 * (1 + std::abs(alone))) << text;
      else
        EXPECT_FALSE(std::isfinite(lane(together, l))) << text;
    }
  }
}

TEST(Formulas, TogetherAndWithPlacePartsAgreeWithEachAlone) {
  constexpr int n_nodes = 11;
  int n_parts = 0;
  for (unsigned seed = 0; seed < 500; ++seed) {
    std::mt19937 random(seed);
    // A travelling wave is worked out in another way from its parts, and has a test of its own.
    const auto draw = [&](int depth) {
      return replaced(replaced(random_formula(random, depth), "sin", "sinh"), "cos", "cosh");
    };
    const Definitions definitions({"shared = " + draw(3), ""});
    const std::vector<Formula> texts = {
        {"shared", ""}, {"shared*u + " + draw(4), ""}, {"noise(t, shared > 0, u, y, x)*" + draw(4), ""}};
    Formulas formulas(definitions, texts, {"u"});
    NodeArray points(n_nodes, 3), u(n_nodes, 1), parts(n_nodes, formulas.n_place_parts()), values(n_nodes, 3);
    for (NodeArray *inputs : {&points, &u})
      for_each_entry(*inputs, [&](int node, int v) {
        for (int l = 0; l < lanes; ++l) lane((*inputs)[node][v], l) = std::uniform_real_distribution(-1., 1.)(random);
      });
    ASSERT_TRUE(formulas.find_place_parts(points, parts));
    n_parts += formulas.n_place_parts();
    for (int v = 0; v < 3; ++v) {
      Formulas alone(definitions, {texts[v]}, {"u"});
      const double time = 0.4 * v;
      formulas.evaluate(points, time, u, values, parts);
      for (int node = 0; node < n_nodes; ++node) {
        Simd expected(0.);
        alone.evaluate(points[node], time, u[node], &expected);
        const Simd value = values[node][v];
        EXPECT_TRUE(all((value == expected) | (isnan(value) & isnan(expected)))) << seed;
      }
    }
  }
  EXPECT_GT(n_parts, 500);
}

TEST(Formulas, KeepTheSineAndCosineOfATravellingWave) {
  const auto phase = [](double x, double y, double t) { return 3 * (x - t * t) / 7 - (2 * t - y * y) + 1; };
  const Definitions definitions({"phase = 3*(x - t^2)/7 - (2*t - y^2) + 1", ""});
  Formulas formulas(definitions, {{"sin(phase)*u", ""}, {"exp(cos(phase))", ""}, {"sin(x*t + y) + cos(u - t)", ""}},
                    {"u"});
  ASSERT_EQ(formulas.n_place_parts(), 2);
  NodeArray points(1, 3), u(1, 1), parts(1, 2), values(1, 3);
  points[0][0] = Simd(0.4);
  points[0][1] = Simd(-1.3);
  u[0][0] = Simd(5.);
  formulas.find_place_parts(points, parts);
  for (const double t : {0., 0.7, 11.}) {
    formulas.evaluate(points, t, u, values, parts);
    EXPECT_NEAR(lane(values[0][0], 0), 5 * std::sin(phase(0.4, -1.3, t)), 1e-13);
    EXPECT_NEAR(lane(values[0][1], 0), std::exp(std::cos(phase(0.4, -1.3, t))), 1e-13);
    EXPECT_NEAR(lane(values[0][2], 0), std::sin(0.4 * t - 1.3) + std::cos(5 - t), 1e-13);
  }
}

TEST(Formulas, KeepOnlyTheCostliestPlaceParts) {
  EXPECT_EQ(Formulas({}, {{"tan(x + y - t)", ""}}).n_place_parts(), 0);
  std::string waves = "sqrt(x)*t";
  for (int k = 1; k <= Formulas::max_place_parts; ++k) waves += " + t*tan(x + " + std::to_string(k) + ")";
  Formulas formulas({}, {{waves, ""}});
  ASSERT_EQ(formulas.n_place_parts(), Formulas::max_place_parts);
  NodeArray points(1, 3), parts(1, Formulas::max_place_parts), value(1, 1);
  formulas.find_place_parts(points, parts);
  // The tangents stay those at x = 0, and the root follows the point.
  points[0][0] = Simd(4.);
  formulas.evaluate(points, 1, {}, value, parts);
  double expected = 2;
  for (int k = 1; k <= Formulas::max_place_parts; ++k) expected += std::tan(k);
  EXPECT_NEAR(lane(value[0][0], 0), expected, 1e-13);
}

TEST(Formulas, ShareEqualPartsAndFoldConstants) {
  Tree tree;
  const auto add = [&](const std::string &text) {
    return Expression({text, ""}).add_to(tree, [&](const std::string &) { return tree.add(TreeNode::of_input(0)); });
  };
  EXPECT_EQ(add("sin((1 + 1)*x)"), add("sin(2*x)"));
  EXPECT_EQ(tree.needed_by({add("sin(2*x) + sin(sqrt(4)*x)")}).size(), 5U);
  EXPECT_NE(add("0"), add("-0"));
}

TEST(Formulas, ATableMissesOnlyInABranchThatIsTaken) {
  const auto table = std::make_shared<GridTable>();
  table->name = "f";
  table->axes = {{0, 1}};
  table->values = {2, 4};
  table->shape = {2, 1, 1};
  const Definitions definitions({"late = f(t)", ""}, {{"f", table}});
  for (const std::string outside : {"f(x)", "late", "f(5)"})
    for (const std::string &text : {"x > 2 ? max(0, " + outside + ") : 7", "if(x <= 2, 7, max(0, " + outside + "))"}) {
      Formulas formulas(definitions, {{text, ""}});
      for (const double x : {1.5, 3., 3., 1.5}) {
        double value = -1;
        formulas.evaluate(Coordinates{x}, 5, nullptr, &value);
        EXPECT_EQ(value, x > 2 ? 0 : 7) << text;
        EXPECT_EQ(GridTable::last_miss.table != nullptr, x > 2) << text;
      }
    }
  NodeArray points(1, 3), parts(1, 1), values(1, 1);
  Formulas pulse(definitions, {{"t < 3 ? x*late : 0", ""}});
  for (const double time : {0.5, 2., 2., 4.}) {
    pulse.evaluate(points, time, {}, values);
    EXPECT_EQ(GridTable::last_miss.table != nullptr, time == 2);
  }
  Formulas formulas(definitions, {{"t*max(0, f(x))", ""}});
  EXPECT_TRUE(formulas.find_place_parts(points, parts));
  lane(points[0][0], 0) = 2;
  EXPECT_FALSE(formulas.find_place_parts(points, parts));
}

TEST(Formulas, ReachTheirLimits) {
  const auto repeated = [](const std::string &text, int count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
  };
  std::string chain = "d0 = x";
  for (int i = 1; i < max_definitions; ++i) chain += ";d" + std::to_string(i) + " = 1 + d" + std::to_string(i - 1);
  const std::string deep = repeated("(", 100) + repeated("!x?0:", 1000) + "x" + repeated("+1)", 100);
  Formulas formulas(Definitions({chain, ""}), {{"d999", ""},
                                               {repeated("x+", 4999) + "x", ""},
                                               {repeated("x^", 4999) + "x", ""},
                                               {repeated("-", 9999) + "x", ""},
                                               {deep, ""}});
  std::array<double, 5> values = {};
  formulas.evaluate(Coordinates{1}, 0, nullptr, values.data());
  EXPECT_EQ(values, (std::array<double, 5>{1000, 5000, 1, -1, 101}));
  for (const std::string &text : {"(" + deep + ")", "x?0:" + deep, repeated("x+", 5000) + "x"})
    EXPECT_THROW(Expression({text, ""}), Failure);
}

TEST(Text, SuggestsTheNearestName) {
  EXPECT_EQ(nearest("Degre", {"Method", "Degree", "Tableau"}), "Degree");
  EXPECT_EQ(nearest("blending", {"Positivity", "Maximum blending"}), "Maximum blending");
  EXPECT_EQ(nearest("Viscosity", {"Gravity", "Gamma"}), "");
  EXPECT_EQ(nearest("slip", {"no slip", "wall"}), "");
}

}  // namespace
}  // namespace crkfr
