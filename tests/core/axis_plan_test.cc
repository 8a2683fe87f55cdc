// The planner states each axis's error. These tests compute it from the taps that it chose.
#include "core/plan/axis_plan.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/core/response.h"
#include "tests/support/random.h"

namespace gaussianpsf::test {
namespace {

// The error at output x on the worst picture: white wherever the plan weighs too much.
double WorstError(const AxisPlan& plan, const AxisPsf& axis, int x) {
  Kernel response{x, {1}};
  for (auto i = plan.expand.rbegin(); i != plan.expand.rend(); ++i) response = Inputs(*i, response);
  response = Inputs(plan.blur, response);
  for (auto i = plan.reduce.rbegin(); i != plan.reduce.rend(); ++i) response = Inputs(*i, response);
  if (plan.box) response = WithBox(response, x, plan.box->window, plan.box->share);

  const Kernel exact = ExactInputs(axis, x);
  double error = 0;
  int source = response.first;
  for (const double weight : response.weights) error += std::max(0.0, weight - exact.At(source++));
  return error;
}

AxisLimits AnyLimits(double tolerance, Random& random) {
  const bool fixed = random.OneIn(2);
  return {tolerance, random.Pick({16, 1080, 32768}), random.Pick({4, 8}), fixed,
          fixed && random.OneIn(2)};
}

class AxisPlanTest : public testing::TestWithParam<double> {};

TEST_P(AxisPlanTest, NoPictureExceedsTheStatedError) {
  const double tolerance = GetParam();
  Random random(1);
  // In steps of 1%, from where a sampled Gaussian sums to its integral.
  for (int step = 0; step <= 627; ++step) {
    const AxisPsf axis{2 * std::pow(1.01, step), random.OneIn(2) ? 0 : random.Real(-64, 64), 0,
                       random.Pick({Sampling::kPoint, Sampling::kArea})};
    const AxisPlan plan = PlanAxis({axis, axis}, axis, AnyLimits(tolerance, random));
    ASSERT_LE(plan.error, tolerance);
    const int start = random.Int(0, 1023);
    for (int x = start; x < start + 8; ++x) {
      ASSERT_LE(WorstError(plan, axis, x), plan.error + 1e-14) << "sigma " << axis.sigma;
    }
  }
}

TEST_P(AxisPlanTest, NoPictureExceedsTheStatedErrorOfACutKernel) {
  const double tolerance = GetParam();
  Random random(2);
  for (int run = 0; run < 150; ++run) {
    const double sigma = random.Real(2, random.Pick({10, 60, 300}));
    const AxisPsf axis{sigma, random.OneIn(2) ? 0 : random.Real(-64, 64),
                       1 + static_cast<int>(sigma * random.Real(0, 5)),
                       random.Pick({Sampling::kPoint, Sampling::kArea})};
    const AxisPlan plan = PlanAxis({axis, axis}, axis, AnyLimits(tolerance, random));
    ASSERT_LE(plan.error, tolerance);
    ASSERT_GE(std::ranges::min(plan.blur.phases.front().f64), 0);
    const int start = random.Int(0, 1023);
    for (int x = start; x < start + 16; ++x) {
      // The definition's own rounding adds up over thousands of taps.
      ASSERT_LE(WorstError(plan, axis, x), plan.error + 1e-13)
          << "sigma " << sigma << ", radius " << axis.radius;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Tolerances, AxisPlanTest,
                         testing::Values(6.3e-4, 1.6e-4, 3.9e-5, 7.4e-6, 1e-7, 1e-10));

TEST(AxisPlan, TapsDoNotGrowWithSigma) {
  for (const double sigma : {5.0, 30.0, 100.0, 1024.0}) {
    for (const Sampling sampling : {Sampling::kPoint, Sampling::kArea}) {
      const AxisPlan plan = PlanAxis({}, {sigma, 0, 0, sampling}, {6.3e-4, 32768, 8});
      EXPECT_FALSE(plan.reduce.empty()) << sigma;
      EXPECT_LT(plan.blur.phases.front().size(), 64) << sigma;
    }
  }
}

TEST(AxisPlan, TapsDoNotGrowWithARadius) {
  for (const double sigma : {30.0, 100.0, 300.0, 1024.0}) {
    for (const double sigmas : {0.1, 0.5, 1.0, 1.6, 2.0, 2.5, 3.0, 3.5, 4.0}) {
      const AxisPlan plan =
          PlanAxis({}, {sigma, 0, static_cast<int>(sigma * sigmas)}, {6.3e-4, 1080, 8});
      int factor = 1;
      for (const Resampling& reduction : plan.reduce) factor *= reduction.down;
      EXPECT_LT(plan.blur.phases.front().size() / factor, 48) << sigma << " cut at " << sigmas;
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
