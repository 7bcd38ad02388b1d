#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "crkfr/formulas/formula.h"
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

TEST(Formulas, AllLanesAtOnceAgreeWithMuParser) {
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

TEST(Text, SuggestsTheNearestName) {
  EXPECT_EQ(nearest("Degre", {"Method", "Degree", "Tableau"}), "Degree");
  EXPECT_EQ(nearest("blending", {"Positivity", "Maximum blending"}), "Maximum blending");
  EXPECT_EQ(nearest("Viscosity", {"Gravity", "Gamma"}), "");
  EXPECT_EQ(nearest("slip", {"no slip", "wall"}), "");
}

}  // namespace
}  // namespace crkfr
