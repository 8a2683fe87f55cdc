// A blur whose σ is set by coverage.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/design/ellipse.h"
#include "core/design/psf.h"
#include "core/design/varying.h"
#include "tests/core/filter_test.h"

namespace gaussianpsf::test {
namespace {

Scene Varying(double sigma, double base, const Component& map) {
  Scene scene = Blur(sigma);
  scene.settings.vary = true;
  scene.settings.sigma_base = base;
  scene.regions.emplace();
  scene.masks = {{map, {{0, map.width}, {0, map.height}}}};
  return scene;
}

// On the worst picture, from all of the kernels' taps.
double ExactError(std::span<const Psf> psfs, const VaryingMix& mix, Span knots, int shade) {
  std::vector<std::array<Kernel, 2>> terms;
  Rect taps;
  for (int k = knots.begin; k <= knots.end; ++k) {
    const Psf& psf = psfs[k < knots.end ? mix.knots[k] : shade];
    terms.push_back({UnitKernel(psf, psf.x), UnitKernel(psf, psf.y)});
    taps = Hull(taps, {terms.back()[0].span(), terms.back()[1].span()});
  }
  double error = 0;
  for (int y = 0; y < taps.y.end; ++y) {
    for (int x = 0; x < taps.x.end; ++x) {
      double excess = 0;
      for (int k = 0; k <= knots.size(); ++k) {
        excess +=
            (k < knots.size() ? mix.weights[shade][k] : -1) * terms[k][0].At(x) * terms[k][1].At(y);
      }
      error += std::max(0.0, excess) * (x > 0 ? 2 : 1) * (y > 0 ? 2 : 1);
    }
  }
  return error;
}

TEST(VaryingDesign, EveryShadeKeepsItsBoundWithFewKnots) {
  Random random(31);
  for (int i = 0; i < 40; ++i) {
    const Scene scene = random.VaryingBlur();
    std::vector<Psf> psfs(256, scene.settings.psf);
    for (int shade = 0; Psf & psf : psfs) {
      for (AxisPsf* axis : {&psf.x, &psf.y}) {
        axis->sigma = std::lerp(scene.settings.sigma_base, axis->sigma, shade / 255.0) / 2;
      }
      psf.angle = 0;
      ++shade;
    }
    const VaryingLimits limits = random.Pick({VaryingLimits{1.4 / 255, 0.45 / 255}, {3e-4, 4e-5}});
    const VaryingMix mix = DesignVarying(psfs, limits);
    EXPECT_LT(mix.knots.size(), limits.tolerance > 1e-3 ? 40 : 70) << scene;
    int shade = 0;
    for (const auto& [shades, knots] : mix.pieces) {
      ASSERT_EQ(shades.begin, shade);
      for (; shade < shades.end; ++shade) {
        double gain = 0;
        for (const double weight : mix.weights[shade]) gain += std::abs(weight);
        ASSERT_LE(gain, VaryingMix::kMaxGain) << shade << " of " << scene;
        if (shade % 3 != i % 3) continue;
        ASSERT_LE(ExactError(psfs, mix, knots, shade) + gain * limits.of_knots, limits.tolerance)
            << shade << " of " << scene;
      }
    }
    EXPECT_EQ(shade, 256);
  }
}

TEST_P(FilterTest, VariesAccuratelyOverRampsNoiseAndHardEdges) {
  for (int i = 0; i < 8 * kKinds; ++i) {
    const int width = random_.Int(1, i % 8 == 0 ? 150 : 45);
    const int height = random_.Int(1, 14);
    Scene scene = random_.VaryingBlur();
    scene.masks = {random_.AnyMap(width, height)};
    if (random_.OneIn(4)) scene.scan = Scan::kInterleaved;
    ASSERT_TRUE(AccurateInSlices({static_cast<Kind>(i % kKinds), width, height, random_}, scene))
        << "run " << i;
  }
}

TEST_P(FilterTest, VariesAccuratelyInLight) {
  for (int i = 0; i < 18; ++i) {
    const int width = random_.Int(1, 40);
    const int height = random_.Int(1, 12);
    Scene scene = random_.VaryingBlur();
    scene.masks = {random_.AnyMap(width, height)};
    scene.linear = Srgb();
    constexpr std::array kInLight = {Kind::kGray8, Kind::kRgb8,   Kind::kRgbPadded8,
                                     Kind::kRgba8, Kind::kGray16, Kind::kRgba16};
    ASSERT_TRUE(Accurate({kInLight[i % kInLight.size()], width, height, random_}, scene))
        << "run " << i;
  }
}

TEST_P(FilterTest, VariesAccuratelyOverShapesWithPeaksOfTheirOwn) {
  for (int i = 0; i < 3 * kKinds; ++i) {
    const bool wide = i % 2 == 0;
    const int width = random_.Int(1, wide ? 400 : 12);
    const int height = random_.Int(1, wide ? 4 : 120);
    Scene scene = random_.VaryingBlur();
    random_.AddShapes(scene, width, height);
    for (std::size_t box = 0; box < scene.regions->size() && i % 3 == 0; ++box) {
      scene.peaks.push_back(random_.Int(1, 255));
    }
    ASSERT_TRUE(AccurateInSlices(AnyCanvas(width, height), scene)) << "run " << i;
  }
}

// A mix is furthest off on a disc or a ring about as wide as its kernel.
TEST_P(FilterTest, VariesAccuratelyOnRings) {
  for (const Kind kind : {Kind::kGray8, Kind::kGray16}) {
    Canvas canvas(kind, 31, 31, random_);
    Component map{.width = 31, .height = 31};
    for (int shade = 100; shade < 255; shade += 7) {
      map.at(15, 15) = shade;
      const double sigma = 4.0 * shade / 255;
      Image in = canvas.Blank();
      in[0].ForEach([&](int x, int y) {
        // Between the zeros of the fourth derivative by log σ.
        const double r = std::hypot(x - 15, y - 15) / sigma;
        in[0].at(x, y) = (r > 0.5 && r < 1.5) || (r > 2.6 && r < 3.9) ? in[0].max() : 0;
      });
      const Scene scene = Varying(4, 0, map);
      ASSERT_TRUE(IsAccurate(in, scene, canvas.Run(filter_, in, scene))) << shade;
    }
  }
}

TEST_P(FilterTest, VariesUpToTheWidestAndTheLongestKernel) {
  for (const auto& [sigma, base] : {std::pair(1024, 0), {0, 1024}}) {
    EXPECT_TRUE(Accurate({Kind::kSemiPlanar8, 12, 6, random_},
                         Varying(sigma, base, random_.AnyMap(12, 6).codes)));
  }
  Scene streak = Varying(300, 0, random_.AnyMap(6, 4).codes);
  streak.settings.psf = Turned(300, 0, 40).settings.psf;
  EXPECT_TRUE(Accurate({Kind::kGray8, 6, 4, random_}, streak));
}

TEST_P(FilterTest, AVaryingBlurLeavesAFlatPictureUnchanged) {
  for (int i = 0; i < 6 * kKinds; ++i) {
    Canvas canvas(static_cast<Kind>(i % kKinds), 70, 8, random_);
    Image flat = canvas.Blank();
    for (Component& component : flat) {
      std::ranges::fill(component.samples,
                        random_.Pick({component.max(), random_.Int(0, component.max())}));
    }
    Scene scene = random_.VaryingBlur();
    if (scene.settings.border == Border::kBlack) scene.settings.border = Border::kPanorama;
    scene.masks = {random_.AnyMap(70, 8)};
    ASSERT_EQ(canvas.Run(filter_, flat, scene), flat) << scene;
  }
}

TEST_P(FilterTest, AVaryingBlurHasNoSeamBetweenItsTiles) {
  constexpr int kWidth = 5000;
  Canvas canvas(Kind::kRgb8, kWidth, 2, random_);
  const Scene scene = Varying(6, 0, random_.AnyMap(kWidth, 2).codes);
  const Plan plan = MakePlan(scene.settings, canvas.layout(), {.varies = true});
  ASSERT_LT(plan.passes.front().program.tile_width, kWidth);
  EXPECT_TRUE(Accurate(std::move(canvas), scene));
}

TEST_P(FilterTest, IsolateWithABaseLeavesNoHardLineWhereItsReachEnds) {
  Canvas canvas(Kind::kGray8, 80, 2, random_);
  Image in = canvas.Blank();
  in[0].ForEach([&](int x, int y) { in[0].at(x, y) = x < 20 ? 255 : 0; });
  Scene scene = Varying(8, 4, in[0]);
  scene.settings.isolate = true;
  const Component out = canvas.Run(filter_, in, scene)[0];
  for (int x = 1; x < 80; ++x) EXPECT_NEAR(out.at(x, 0), out.at(x - 1, 0), 64) << x;
  EXPECT_EQ(out.at(40, 0), 0);
}

TEST_P(FilterTest, VaryIsLeftOutUnlessTheKernelIsPlain) {
  Canvas canvas(Kind::kGray8, 40, 10, random_);
  const Image in = Painted(canvas);
  const Scene varying = Varying(3, 1, random_.AnyMap(40, 10).codes);
  std::vector scenes(4, varying);
  scenes[0].settings.psf.normalize = false;
  scenes[1].settings.psf.quantize = true;
  scenes[2].settings.psf.x.radius = scenes[2].settings.psf.y.radius = 4;
  scenes[3].settings.psf.y.center = 0.5;
  for (Scene& scene : scenes) {
    const Image out = canvas.Run(filter_, in, scene);
    scene.settings.vary = false;
    EXPECT_EQ(out, canvas.Run(filter_, in, scene)) << scene;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
