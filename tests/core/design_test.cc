// A design states its error. These tests compute it from the taps that it chose.
#include "core/design/design.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/core/response.h"
#include "tests/support/random.h"

namespace gaussianpsf::test {
namespace {

// The error at output x on the worst picture: white wherever the graph weighs too much.
double WorstError(const Graph& graph, const AxisPsf& axis, int x) {
  const Kernel response = Inputs(graph, Axis::kY, x);
  const Kernel exact = ExactInputs(axis, x);
  double error = 0;
  int source = response.first;
  for (const double weight : response.weights) error += std::max(0.0, weight - exact.At(source++));
  return error;
}

// Along one axis.
Graph AnyDesign(const AxisPsf& axis, double tolerance, Random& random) {
  const int length = random.Pick({16, 1080, 32768});
  const PyramidLimits limits{random.Pick({2, 4, 8}), random.Int(3, 5), random.Pick({2, 8}),
                             random.OneIn(2), random.Pick({25, 40})};
  return Design({{0}, axis}, {tolerance, 1, length, length, {}, limits});
}

// For each of the picture's samples; a box counts as one.
double TapsOf(const Graph& graph) {
  double taps = 0;
  for (const Node& node : graph.nodes) {
    const auto* resample = std::get_if<Resample>(&node.kind);
    taps += (resample ? resample->filter.phases[0].size() : 1.0) / node.spacing.y;
  }
  return taps;
}

class DesignTest : public testing::TestWithParam<double> {};

TEST_P(DesignTest, NoPictureExceedsTheStatedError) {
  const double tolerance = GetParam();
  Random random(1);
  // In steps of 1%, from where a sampled Gaussian sums to its integral.
  for (int step = 0; step <= 627; ++step) {
    const AxisPsf axis{2 * std::pow(1.01, step), random.OneIn(2) ? 0 : random.Real(-64, 64), 0,
                       random.Pick({Sampling::kPoint, Sampling::kArea})};
    const Graph graph = AnyDesign(axis, tolerance, random);
    ASSERT_LE(graph.error, tolerance);
    const int start = random.Int(0, 1023);
    for (int x = start; x < start + 8; ++x) {
      ASSERT_LE(WorstError(graph, axis, x), graph.error + 1e-14) << "sigma " << axis.sigma;
    }
  }
}

TEST_P(DesignTest, NoPictureExceedsTheStatedErrorOfACutKernel) {
  const double tolerance = GetParam();
  Random random(2);
  for (int run = 0; run < 150; ++run) {
    const double sigma = random.Real(2, random.Pick({10, 60, 300}));
    const AxisPsf axis{sigma, random.OneIn(2) ? 0 : random.Real(-64, 64),
                       1 + static_cast<int>(sigma * random.Real(0, 5)),
                       random.Pick({Sampling::kPoint, Sampling::kArea})};
    const Graph graph = AnyDesign(axis, tolerance, random);
    ASSERT_LE(graph.error, tolerance);
    for (const Node& node : graph.nodes) {
      const auto* resample = std::get_if<Resample>(&node.kind);
      ASSERT_TRUE(!resample || std::ranges::min(resample->filter.phases[0].weights) >= 0);
    }
    const int start = random.Int(0, 1023);
    for (int x = start; x < start + 16; ++x) {
      // The definition's own rounding adds up over thousands of taps.
      ASSERT_LE(WorstError(graph, axis, x), graph.error + 1e-13)
          << "sigma " << sigma << ", radius " << axis.radius;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Tolerances, DesignTest,
                         testing::Values(6.3e-4, 1.6e-4, 3.9e-5, 7.4e-6, 1e-7, 1e-10));

TEST(Design, TapsGrowNeitherWithSigmaNorWithARadius) {
  for (const double sigma : {30.0, 100.0, 300.0, 1024.0}) {
    for (const double sigmas : {0.0, 0.1, 0.5, 1.0, 1.6, 2.0, 2.5, 3.0, 3.5, 4.0}) {
      const AxisPsf axis{sigma, 0, static_cast<int>(sigma * sigmas)};
      EXPECT_LT(TapsOf(Design({{0}, axis}, {6.3e-4, 1, 1920, 1080})), sigmas == 0 ? 12 : 48)
          << sigma << " cut at " << sigmas;
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
