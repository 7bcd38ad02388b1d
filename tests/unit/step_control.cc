// The loop of step control, with a method and verdicts that only keep count.
#include <gtest/gtest.h>

#include "crkfr/control/limits.h"

namespace crkfr {
namespace {

struct Recorder final : StepMethod {
  Recorder(std::vector<Step> &log, int top_level) : tried(log), depth(top_level) {}
  void take(const Step &step, const Solution &, Solution &) override { tried.push_back(step); }
  int max_depth() const override { return depth; }
  std::vector<Step> &tried;
  int depth;
};

/// The shortest cells may take 0.1, or half of that when they blend fully.
struct Tenth final : StepLimit {
  void apply(const Solution &, const Horizon &, Step &step) override {
    step.dt = std::ldexp(0.1, step.depth) * (1 - step.least_blending / 2);
  }
};

struct Refusals final : Verdict {
  Refusals(int count, Objection::Remedy cure) : left(count), remedy(cure) {}
  std::optional<Objection> judge(const Solution &, Solution &, Step &) override {
    return left-- > 0 ? std::optional(Objection{remedy, "it is too cold"}) : std::nullopt;
  }
  int left;
  Objection::Remedy remedy;
};

class Control : public testing::Test {
 protected:
  Step advance(int n_refusals, Objection::Remedy remedy, const Horizon &horizon = {}, int depth = 0) {
    StepControl control;
    control.method = std::make_unique<Recorder>(tried, depth);
    control.limits.push_back(std::make_unique<Tenth>());
    control.limits.push_back(std::make_unique<Landing>());
    control.verdicts.push_back(std::make_unique<Refusals>(n_refusals, remedy));
    Solution from, to;
    return control.advance(from, to, horizon);
  }

  template <class Member>
  std::vector<double> each(Member member) const {
    std::vector<double> values(tried.size());
    std::transform(tried.begin(), tried.end(), values.begin(), [&](const Step &step) { return step.*member; });
    return values;
  }

  std::string failure_of(int n_refusals, Objection::Remedy remedy) {
    try {
      advance(n_refusals, remedy);
    } catch (const Failure &failure) {
      return failure.code == ExitCode::inadmissible ? failure.what() : "another code";
    }
    return "none";
  }

  std::vector<Step> tried;
};

TEST_F(Control, AStepLandsExactly) {
  // 0.03 + (0.11 − 0.03) is not 0.11.
  for (int hundredths = 4; hundredths < 13; ++hundredths)
    EXPECT_EQ(advance(0, Objection::none, {0.03, hundredths / 100.}).end, hundredths / 100.);
  EXPECT_EQ(advance(0, Objection::none, {0.25, 1}).end, 0.35);
}

TEST_F(Control, ARejectedStepIsHalvedAndThenQuartered) {
  EXPECT_EQ(advance(6, Objection::shorter_step).n_rejected, 6);
  EXPECT_EQ(each(&Step::dt), (std::vector{0.1, 0.1 / 2, 0.1 / 4, 0.1 / 8, 0.1 / 16, 0.1 / 64, 0.1 / 256}));
}

TEST_F(Control, BlendingRisesBeforeTheStepIsHalved) {
  advance(4, Objection::more_blending);
  EXPECT_EQ(each(&Step::least_blending), (std::vector{0., 0.01, 0.1, 1., 1.}));
  EXPECT_EQ(tried[3].dt, 0.05);
  EXPECT_EQ(tried[4].dt, 0.025);
}

TEST_F(Control, RepetitionsAreBounded) {
  EXPECT_EQ(failure_of(1, Objection::none), "In the step from t = 0, it is too cold.");
  EXPECT_EQ(failure_of(20, Objection::shorter_step), "none");
  EXPECT_EQ(failure_of(21, Objection::shorter_step),
            "In the step from t = 0, it is too cold, even after 20 repetitions of the step.");
}

TEST_F(Control, ACycleIsHalvedOnceAndThenGivesWayToOneStepForAll) {
  EXPECT_EQ(advance(3, Objection::shorter_step, {}, 3).n_rejected, 3);
  EXPECT_EQ(each(&Step::depth), (std::vector{3., 3., 0., 0.}));
  EXPECT_EQ(each(&Step::dt), (std::vector{0.8, 0.4, 0.1, 0.05}));
}

TEST_F(Control, ACycleHasOnlyTheLevelsThatFit) {
  EXPECT_EQ(advance(0, Objection::none, {0, 0.3}, 5).depth, 2);
  EXPECT_EQ(advance(0, Objection::none, {0, 9, 1}, 5).depth, 1);
}

TEST(Horizon, TimesThatDifferByRoundingAreOne) {
  Horizon horizon;
  for (const double event : {0.5, 0.3, 3 * 0.1, 0.4}) horizon.land_at(event);
  EXPECT_EQ(horizon.until, 3 * 0.1);
}

}  // namespace
}  // namespace crkfr
