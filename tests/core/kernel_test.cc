#include "core/design/psf.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace gaussianpsf {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;

constexpr AxisPsf kExample{1.4, 0, 2};

TEST(Kernel, CornerOfTheWorkedExample) {
  const Kernel g = Evaluate(kExample);
  ASSERT_EQ(g.first, -2);
  EXPECT_NEAR(15 * g.weights[4] * g.weights[4], 1.9488, 5e-5);
}

TEST(Kernel, QuantizesToTheExamplesCentreRow) {
  const Psf psf{kExample, kExample, 15, false, true};
  EXPECT_THAT(UnitKernel(psf, psf.x).weights,
              ElementsAre(DoubleEq(5.0 / 49), DoubleEq(12.0 / 49), DoubleEq(15.0 / 49),
                          DoubleEq(12.0 / 49), DoubleEq(5.0 / 49)));
  EXPECT_DOUBLE_EQ(Gain(psf), 49.0 * 49 / 15);
}

TEST(Kernel, GainOfTheUncutGaussianIsItsIntegral) {
  EXPECT_NEAR(Gain({{3}, {40}, 2, false}), 2 * 2 * std::numbers::pi * 3 * 40, 1e-9);
}

TEST(Kernel, ZeroSigmaIsOneTapAtTheRoundedCentre) {
  const Kernel g = Evaluate({0, -2.5, 7});
  EXPECT_EQ(g.first, 3);  // Light moves left, so a result reads from its right.
  EXPECT_THAT(g.weights, ElementsAre(1));
}

TEST(Kernel, TinySigmaBetweenTwoPixelsSharesThemEqually) {
  const Psf psf{{1e-200, 0.5}, {}};
  Kernel kernel = UnitKernel(psf, psf.x);
  EXPECT_EQ(Trim(kernel, 1e-9), 0);
  EXPECT_EQ(kernel.first, -1);
  EXPECT_THAT(kernel.weights, ElementsAre(0.5, 0.5));
}

TEST(Kernel, RoundingToNothingIsSkipped) {
  const Psf psf{kExample, kExample, 0.4, true, true};
  EXPECT_TRUE(RoundsToNothing(psf));
  EXPECT_EQ(UnitKernel(psf, psf.x).weights, UnitKernel({kExample, kExample}, kExample).weights);
  EXPECT_FALSE(RoundsToNothing({kExample, kExample, 0.5, true, true}));
  EXPECT_TRUE(RoundsToNothing({kExample, {0.1, 0.5}, 15, true, true}));
}

TEST(Kernel, SubsamplingDividesAndRoundsTheRadiusUp) {
  const Psf psf = Subsample({{6, 3, 5}, {6, 3, 5}}, 4, 2);
  EXPECT_EQ(psf.x, (AxisPsf{1.5, 0.75, 2}));
  EXPECT_EQ(psf.y, (AxisPsf{3, 1.5, 3}));
}

}  // namespace
}  // namespace gaussianpsf
