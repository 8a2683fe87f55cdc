// The planner estimates its errors from formulas. These tests compute them exactly.
#include "core/plan/axis_plan.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/plan/kernel.h"
#include "tests/support/random.h"

namespace gaussianpsf {
namespace {

// The weights of a filter's inputs in a weighted sum of its outputs.
Kernel Inputs(const Resampling& filter, const Kernel& outputs) {
  const Span span =
      filter.Inputs({outputs.first, outputs.first + static_cast<int>(outputs.weights.size())});
  Kernel inputs{span.begin, std::vector<double>(span.size())};
  int x = outputs.first;
  for (const double weight : outputs.weights) {
    const Taps& taps = filter.phases[FloorMod(x, filter.up())];
    const int first = FloorDiv(x++, filter.up()) * filter.down + taps.first - span.begin;
    for (int j = 0; j < taps.size(); ++j) inputs.weights.at(first + j) += weight * taps.f64[j];
  }
  return inputs;
}

// The error at output x on the worst picture: white wherever the plan weighs too much.
double WorstError(const AxisPlan& plan, const AxisPsf& axis, int x) {
  Kernel response{x, {1}};
  for (auto i = plan.expand.rbegin(); i != plan.expand.rend(); ++i) response = Inputs(*i, response);
  response = Inputs(plan.blur, response);
  for (auto i = plan.reduce.rbegin(); i != plan.reduce.rend(); ++i) response = Inputs(*i, response);

  double error = 0;
  int source = response.first;
  for (const double weight : response.weights) {
    const double z = (x - source++ - axis.center) / axis.sigma;
    const auto below = [&](double side) {
      return std::erf((z + side / axis.sigma) / std::numbers::sqrt2) / 2;
    };
    const double exact =
        axis.sampling == Sampling::kArea
            ? below(0.5) - below(-0.5)
            : std::exp(-z * z / 2) / (axis.sigma * std::sqrt(2 * std::numbers::pi));
    error += std::max(0.0, weight - exact);
  }
  return error;
}

class AxisPlanTest : public testing::TestWithParam<double> {};

TEST_P(AxisPlanTest, NoPictureExceedsTheStatedError) {
  const double tolerance = GetParam();
  test::Random random(1);
  // In steps of 1%, from where a sampled Gaussian sums to its integral.
  for (int step = 0; step <= 627; ++step) {
    const AxisPsf axis{2 * std::pow(1.01, step), random.OneIn(2) ? 0 : random.Real(-64, 64), 0,
                       random.Pick({Sampling::kPoint, Sampling::kArea})};
    const AxisLimits limits{tolerance, random.Pick({16, 1080, 32768}), random.Pick({4, 8})};
    const AxisPlan plan = PlanAxis({axis, axis}, axis, limits);
    ASSERT_LE(plan.error, tolerance);
    const int start = random.Int(0, 1023);
    for (int x = start; x < start + 8; ++x) {
      ASSERT_LE(WorstError(plan, axis, x), plan.error + 1e-14) << "sigma " << axis.sigma;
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

TEST(AxisPlan, OnlyARadiusThatCutsNothingTakesTheWidePath) {
  EXPECT_FALSE(PlanAxis({}, {30, 0, 150}, {6.3e-4, 1080, 8}).reduce.empty());
}

}  // namespace
}  // namespace gaussianpsf
