// What whole plans choose, and what the worst picture for their very taps makes of them.
#include "core/plan/chain_plan.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "core/filter.h"
#include "core/plan/describe.h"
#include "core/plan/kernel.h"
#include "tests/core/canvas.h"
#include "tests/core/response.h"
#include "tests/support/reference.h"

namespace gaussianpsf::test {
namespace {

// From 0.4 on, in steps of `ratio`.
std::vector<double> Sigmas(double last, double ratio) {
  std::vector<double> sigmas;
  for (int step = 0; 0.4 * std::pow(ratio, step) <= last; ++step) {
    sigmas.push_back(0.4 * std::pow(ratio, step));
  }
  return sigmas;
}

ChainPlan ChainFor(const Canvas& canvas, const Scene& scene, PictureKind kind = {}) {
  return MakePlan(scene.settings, canvas.layout(), kind).passes.front().chain;
}

// The largest error of the two pictures that are white just where the chain weighs too much, or too
// little, for one sample near the middle of the first layer. Noise in their last bits varies the
// roundings.
double WorstError(Kind kind, const Scene& scene, Random& random) {
  const int across = kind == Kind::kPacked422 ? 2 : 1;
  const Psf psf = Subsample(scene.settings.psf, across, 1);
  const int reach = psf.y.radius > 0 ? psf.y.radius : static_cast<int>(5 * psf.y.sigma);
  const int side = 2 * reach + 24;
  Canvas canvas(kind, across * side, side, random);
  const ChainPlan chain = ChainFor(canvas, scene, {.uniform = kind != Kind::kRgba8});
  const int x = side / 2 + random.Int(-4, 3);
  const int y = side / 2 + random.Int(-4, 3);
  const std::array actual = {Inputs(chain, true, x), Inputs(chain, false, y)};
  const std::array exact = {ExactInputs(psf.x, x), ExactInputs(psf.y, y)};

  Filter filter;
  double worst = 0;
  for (const bool more : {false, true}) {
    Image in = canvas.Blank();
    for (Component& component : in) {
      component.ForEach([&](int i, int j) {
        const bool heavy = actual[0].At(i) * actual[1].At(j) > exact[0].At(i) * exact[1].At(j);
        const bool white = heavy == more || component.role == kAlpha;
        component.at(i, j) = white ? 255 - random.Int(0, 3) : random.Int(0, 3);
      });
    }
    const Errors errors = Compare(canvas.Run(filter, in, scene), Reference(in, scene));
    EXPECT_EQ(errors.violation, "") << scene;
    worst = std::max(worst, errors.worst);
  }
  return worst;
}

TEST(ChainPlan, TheWorstPictureForItsTapsStaysWithinACode) {
  Random random(3);
  std::vector<Scene> scenes = {Blur(1.4, 1.4, 2), Blur(9, 9, 8),    Blur(10, 10, 20),
                               Blur(10, 10, 25),  Blur(10, 10, 30), Blur(30, 30, 49),
                               Blur(30, 30, 90),  Blur(50, 50, 100)};
  for (const double sigma : Sigmas(3, 1.01)) scenes.push_back(Blur(sigma));
  for (const double sigma : Sigmas(28, 1.06)) scenes.push_back(Blur(sigma));
  double worst = 0;
  for (const Scene& scene : scenes) {
    worst = std::max(worst, WorstError(Kind::kGray8, scene, random));
  }
  // Or these pictures are not what they should be: others stay near 0.6.
  EXPECT_GT(worst, 0.75);
}

TEST(ChainPlan, TheWorstPictureStaysWithinACodeUnderAlpha) {
  Random random(4);
  double worst = 0;
  for (const double sigma : Sigmas(13, 1.12)) {
    worst = std::max(worst, WorstError(Kind::kRgba8, Blur(sigma), random));
  }
  EXPECT_GT(worst, 0.6);
}

TEST(ChainPlan, TheWorstPictureStaysWithinACodeInWovenChroma) {
  Random random(9);
  const Canvas canvas(Kind::kPacked422, 64, 64, random);
  double worst = 0;
  for (const double sigma : Sigmas(1.75, 1.01)) {
    for (const Scene& scene : {Blur(sigma), Blur(sigma, sigma, 2)}) {
      const bool woven = MakePlan(scene.settings, canvas.layout(), {}).woven.has_value();
      EXPECT_TRUE(woven || sigma < 0.45 || sigma > 1.65) << scene;
      worst = std::max(worst, WorstError(Kind::kPacked422, scene, random));
    }
  }
  EXPECT_GT(worst, 0.7);
}

TEST(ChainPlan, TheDeepLaddersOfPacked422ReadAndWriteTheFrameOnce) {
  Random random(10);
  const Canvas canvas(Kind::kPacked422, 1920, 1080, random);
  for (const double sigma : Sigmas(1024, 1.01)) {
    const Plan plan = MakePlan(Blur(sigma).settings, canvas.layout(), {});
    EXPECT_TRUE(sigma < 5.7 || plan.woven) << sigma << ": " << Describe(plan);
  }
}

TEST(ChainPlan, EveryLayoutOfBytesGoesAcrossFirst) {
  Random random(5);
  for (const Kind kind : {Kind::kGray8, Kind::kSemiPlanar8, Kind::kPacked422, Kind::kRgbPadded8}) {
    const Canvas canvas(kind, 64, 64, random);
    for (const double sigma : {0.8, 1.0, 1.4, 2.0, 3.0, 5.0, 5.3}) {
      for (const Pass& pass : MakePlan(Blur(sigma).settings, canvas.layout(), {}).passes) {
        // Chroma of 4:2:2 may be wide enough for a ladder down, and not yet for one across.
        const Layer& layer = pass.chain.layer;
        if (sigma > 2 && layer.subsampling_x > layer.subsampling_y) continue;
        EXPECT_TRUE(std::ranges::any_of(pass.chain.steps, &Step::reads_bytes))
            << sigma << ": " << Describe(pass.chain);
      }
    }
  }
}

// Without one, a kernel this wide is the slowest of all.
TEST(ChainPlan, EachDepthTakesALadderAsSoonAsOneAxisFits) {
  Random random(8);
  for (const auto& [kind, first] :
       {std::pair{Kind::kGray8, 2.3}, {Kind::kPlanar10, 2.45}, {Kind::kGray16, 2.95}}) {
    const Canvas canvas(kind, 64, 64, random);
    for (int step = 0; step < 100; ++step) {
      const double sigma = first + 0.01 * step;
      const ChainPlan chain = ChainFor(canvas, Blur(sigma));
      EXPECT_TRUE(std::ranges::any_of(chain.steps, [](const Step& s) { return s.filter.down > 1; }))
          << sigma << ": " << Describe(chain);
    }
  }
}

TEST(ChainPlan, AFittedRungOfFourMakesItsRowsABlockAtOnce) {
  Random random(8);
  const Canvas canvas(Kind::kRgbPadded8, 1920, 1080, random);
  for (int tenths = 58; tenths <= 240; tenths += 2) {
    const ChainPlan chain = ChainFor(canvas, Blur(tenths / 10.0));
    EXPECT_EQ(chain.steps.back().filter.up(), 4) << Describe(chain);
    EXPECT_TRUE(chain.steps.back().arc) << Describe(chain);
  }
}

TEST(ChainPlan, WeightsOfBytesAreInFixedPoint) {
  Random random(6);
  const Canvas canvas(Kind::kRgba8, 64, 64, random);
  for (const double sigma : Sigmas(1024, 1.2)) {
    for (const PictureKind kind : {PictureKind{.uniform = false}, PictureKind{.isolated = true}}) {
      EXPECT_EQ(ChainFor(canvas, Blur(sigma), kind).steps.front().out, Sample::kFixed) << sigma;
    }
  }
}

// Doubles at full resolution would take twice the time.
TEST(ChainPlan, WeightsOfSixteenBitsTakeDoublesOnlyOnTheLowerRungs) {
  Random random(12);
  const Canvas canvas(Kind::kRgba16, 1920, 1080, random);
  int mixed = 0;
  for (const double sigma : Sigmas(1024, 1.1)) {
    const ChainPlan chain = ChainFor(canvas, Blur(sigma), {.uniform = false});
    EXPECT_EQ(chain.steps.front().out, Sample::kFloat) << sigma << ": " << Describe(chain);
    mixed += std::ranges::count(chain.steps, Sample::kDouble, &Step::lane) > 0 ? 1 : 0;
  }
  EXPECT_GT(mixed, 20);
}

// Both tiles would make the columns near the seam.
TEST(ChainPlan, AWideWeightedBlurOfSeveralChannelsHasNoSeamAt1080p) {
  Random random(13);
  for (const Kind kind : {Kind::kRgba8, Kind::kRgba16}) {
    const Canvas canvas(kind, 1920, 1080, random);
    EXPECT_GE(ChainFor(canvas, Blur(60), {.uniform = false}).tile_width, 1920);
  }
}

// With any other weight, it takes three passes.
TEST(ChainPlan, ABoxOfBytesHasAWholeWeight) {
  Random random(11);
  const Canvas canvas(Kind::kSemiPlanar8, 1920, 1080, random);
  for (int run = 0; run < 40; ++run) {
    const double sigma = random.Real(20, 300);
    const Scene scene = Blur(sigma, sigma, static_cast<int>(sigma * random.Real(10, 22) / 10));
    const ChainPlan chain = ChainFor(canvas, scene);
    EXPECT_EQ(std::ranges::count_if(chain.steps, &Step::is_box), 2) << scene;
    for (const Step& step : chain.steps) {
      if (!step.is_box()) continue;
      const double weight = step.filter.phases.front().f64.back() / step.window.size();
      EXPECT_EQ(std::fmod(std::ldexp(weight, kBoxBits), 1), 0) << scene;
    }
  }
}

TEST(ChainPlan, NoStepOfAPlainBlurOfBytesTakesTheGeneralLoop) {
  const RowKernels& kernels = BestRowKernels();
  const std::string_view target = kernels.target;
  if (!target.starts_with("AVX") && !target.starts_with("NEON")) {
    GTEST_SKIP() << target << " has no other";
  }
  const Taps long_taps(0, std::vector(64, 1.0 / 64));
  Random random(7);
  const auto check = [&](const ChainPlan& chain, double sigma) {
    for (const Step& step : chain.steps) {
      if (step.arc ||
          (step.kind != Step::Kind::kVertical && step.kind != Step::Kind::kHorizontal)) {
        continue;
      }
      const SumType type{step.in, step.lane, step.out >= Sample::kFixed ? step.lane : step.out,
                         chain.fused, chain.layer.packing};
      for (const Taps& taps : step.filter.phases) {
        EXPECT_NE(kernels.sum(type, taps), kernels.sum(type, long_taps))
            << sigma << ": " << Describe(chain);
      }
    }
  };
  for (const Kind kind :
       {Kind::kGray8, Kind::kSemiPlanar8, Kind::kPacked422, Kind::kRgb8, Kind::kRgbPadded8}) {
    const Canvas canvas(kind, 1920, 1080, random);
    for (const double sigma : Sigmas(1024, 1.01)) {
      for (const Pass& pass : MakePlan(Blur(sigma).settings, canvas.layout(), {}).passes) {
        check(pass.chain, sigma);
      }
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
