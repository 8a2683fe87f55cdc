// Holds the filter against the reference, on every CPU target that this machine runs.
#include "tests/core/filter_test.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace gaussianpsf::test {
namespace {

TEST_P(FilterTest, RunsOnTheChosenTarget) {
  EXPECT_STREQ(BestShuffles().target, hwy::TargetName(GetParam()));
}

TEST_P(FilterTest, IsAccurateAtEveryWidth) {
  for (int width = 1; width <= 70; ++width) {
    for (int kind = 0; kind < kKinds; ++kind) {
      ASSERT_TRUE(Accurate({static_cast<Kind>(kind), width, random_.Int(1, 12), random_},
                           random_.PlainBlur()))
          << "kind " << kind;
    }
  }
}

TEST_P(FilterTest, IsAccurateOnOnePixel) {
  for (int i = 0; i < 100; ++i) ASSERT_TRUE(Accurate(AnyCanvas(1, 1), random_.AnySettings()));
}

TEST_P(FilterTest, IsAccurateWithAnySettings) {
  for (int i = 0; i < 500; ++i) {
    const int width = random_.Int(1, 70);
    const int height = random_.Int(1, 30);
    Scene scene = random_.AnySettings();
    if (random_.OneIn(4)) scene.scan = Scan::kInterleaved;
    if (random_.OneIn(4)) {
      scene.regions = random_.Rects(random_.Int(0, 5), width, height);
      scene.invert = random_.OneIn(2);
    }
    ASSERT_TRUE(Accurate(AnyCanvas(width, height), scene)) << "run " << i;
  }
}

TEST_P(FilterTest, IsAccurateInLight) {
  for (int i = 0; i < 100; ++i) {
    const int width = random_.Int(1, 70);
    const int height = random_.Int(1, 30);
    Scene scene = random_.AnySettings();
    scene.linear = Srgb();
    if (random_.OneIn(4)) scene.scan = Scan::kInterleaved;
    if (random_.OneIn(3)) random_.AddShapes(scene, width, height);
    const Kind kind = random_.Pick(
        {Kind::kGray8, Kind::kRgb8, Kind::kRgbPadded8, Kind::kRgba8, Kind::kGray16, Kind::kRgba16});
    ASSERT_TRUE(Accurate({kind, width, height, random_}, scene)) << "run " << i;
  }
}

TEST_P(FilterTest, LeavesEveryFlatLevelOfLightUnchanged) {
  const Transfer srgb = Srgb();
  EXPECT_TRUE(Curve(srgb.decode, srgb.encode, {8, 0, 255}, srgb.allowance).polynomials);
  Canvas canvas(Kind::kGray8, 40, 256, random_);
  Image in = canvas.Blank();
  in[0].ForEach([&](int x, int y) { in[0].at(x, y) = y; });
  Scene scene = Blur(2, 0);
  scene.linear = srgb;
  EXPECT_EQ(canvas.Run(filter_, in, scene), in);
}

TEST_P(FilterTest, IsAccurateOnLongRowsAndColumns) {
  for (int i = 0; i < 40; ++i) {
    const int length = random_.Int(300, 700);
    const int breadth = random_.Int(1, 6);
    ASSERT_TRUE(Accurate(i % 2 == 0 ? AnyCanvas(length, breadth) : AnyCanvas(breadth, length),
                         random_.AnySettings()));
  }
}

// Short kernels have a loop for each size and pixel, which only a row of several vectors reaches.
// The loop for longer ones has four ways out.
TEST_P(FilterTest, IsAccurateAtEveryShortRadius) {
  for (int radius = 1; radius <= 16; ++radius) {
    for (int kind = 0; kind < kKinds; ++kind) {
      ASSERT_TRUE(Accurate({static_cast<Kind>(kind), random_.Int(130, 200), 6, random_},
                           Blur(radius, radius, radius)))
          << "kind " << kind;
    }
  }
}

// Each level has loops of its own, and so has each pixel's size.
TEST_P(FilterTest, IsAccurateOnEveryKindOfPyramid) {
  for (const double sigma : {2.5, 3.0, 5.0, 6.5, 9.0, 14.0, 30.0}) {
    for (int kind = 0; kind < k8BitKinds; ++kind) {
      Scene scene = Blur(sigma);
      scene.settings.border = static_cast<Border>(random_.Int(0, 5));
      scene.settings.strength = random_.Pick({1.0, 1.0, -1.0, -6.0});
      ASSERT_TRUE(Accurate({static_cast<Kind>(kind), random_.Int(260, 300), 19, random_}, scene))
          << "kind " << kind;
    }
  }
}

TEST_P(FilterTest, IsAccurateWhereARadiusCutsAWideKernel) {
  for (int i = 0; i < 4 * kKinds; ++i) {
    const int width = random_.Int(1, 300);
    const int height = random_.Int(1, 40);
    const double sigma = random_.Real(10, 100);
    Scene scene = Blur(random_.OneIn(6) ? 1 : sigma, random_.OneIn(6) ? 1 : sigma,
                       static_cast<int>(sigma * random_.Real(1, 3)));
    scene.settings.border = static_cast<Border>(i % 6);
    scene.settings.psf.y.center = random_.Pick({0.0, 0.0, 7.3});
    if (random_.OneIn(3)) random_.AddShapes(scene, width, height);
    Canvas canvas(static_cast<Kind>(i % kKinds), width, height, random_);
    const Image in = Painted(canvas);
    const Image out = canvas.Run(filter_, in, scene);
    ASSERT_TRUE(IsAccurate(in, scene, out)) << "run " << i;
    Slices slices(3);
    ASSERT_EQ(canvas.Run(filter_, in, scene, &slices), out) << scene;
  }
}

// A narrow blur's rows slide through their scratch, and start again after some 1200.
TEST_P(FilterTest, IsAccurateOnTallPicturesWithRowsLeftOut) {
  Scene scene = Blur(2);
  EXPECT_TRUE(Accurate({Kind::kPacked422, 70, 2600, random_}, scene));
  scene.regions.emplace();
  scene.invert = true;
  for (int y = 0; y < 1300; y += random_.Int(1, 9)) {
    const int top = y;
    scene.regions->push_back({{0, 70}, {top, y += random_.Int(1, 20)}});
  }
  for (const Scene& blur : {Blur(0.7), Blur(1.4), Blur(2), Blur(9), Blur(2, 40, 60)}) {
    scene.settings = blur.settings;
    EXPECT_TRUE(Accurate({Kind::kGray8, 70, 1300, random_}, scene));
  }
}

TEST_P(FilterTest, IsAccurateAcrossTileSeams) {
  for (int kind = 0; kind < kKinds; ++kind) {
    Scene scene = Blur(random_.Real(1, 8), random_.Real(1, 8));
    scene.settings.border = random_.Pick({Border::kMirror, Border::kBlack, Border::kClamp});
    const Canvas canvas(static_cast<Kind>(kind), 8400, 2, random_);
    ASSERT_LT(MakePlan(scene.settings, canvas.layout(), {}).passes.back().program.tile_width, 8400);
    ASSERT_TRUE(Accurate({static_cast<Kind>(kind), 8400, 2, random_}, scene));
  }
}

// An edge is the worst picture for a blur that is slightly too wide or too narrow.
TEST_P(FilterTest, SweepingSigmaMakesNoJump) {
  for (const Kind kind : {Kind::kGray8, Kind::kGray16}) {
    Canvas canvas(kind, 48, 48, random_);
    Image in = canvas.Blank();
    in[0].ForEach([&](int x, int y) { in[0].at(x, y) = x < 21 && y < 27 ? in[0].max() : 0; });
    for (int step = 0; step < 120; ++step) {
      const Scene scene = Blur(std::pow(1.03, step));
      ASSERT_TRUE(IsAccurate(in, scene, canvas.Run(filter_, in, scene)));
    }
  }
}

TEST_P(FilterTest, LeavesEveryFlatLevelUnchanged) {
  for (int kind = 0; kind < kKinds; ++kind) {
    Canvas canvas(static_cast<Kind>(kind), 35, 2, random_);
    Image flat = canvas.Blank();
    const int max = flat[0].max();
    Scene scene;
    // All levels up to 10 bits; at 16, a thousand of them from end to end.
    for (int level = 0; level <= max; level += max > 1023 ? 51 : 1) {
      if (level % 32 == 0) {
        scene = random_.AnySettings();
        scene.settings.psf = {scene.settings.psf.x, scene.settings.psf.y, 15, true, level % 3 == 1};
        scene.settings.border = static_cast<Border>(random_.Int(0, 3));
        for (AxisPsf* axis : {&scene.settings.psf.x, &scene.settings.psf.y}) {
          axis->sigma = std::min(axis->sigma, 40.0);
        }
      }
      for (Component& component : flat) {
        std::ranges::fill(component.samples,
                          component.role == kAlpha ? random_.Int(0, max) : level);
      }
      ASSERT_EQ(canvas.Run(filter_, flat, scene), flat) << "level " << level << " with " << scene;
    }
  }
}

// Each leaves the arithmetic less room, so that some steps or all of them take doubles.
TEST_P(FilterTest, IsAccurateAtEveryDepthAsStrengthAndGainGrow) {
  for (int i = 0; i < 6 * kKinds; ++i) {
    Scene scene = Blur(random_.Real(6, 50), random_.Real(6, 50));
    scene.settings.premultiply = random_.OneIn(2);
    if (i % 2 == 0) {
      scene.settings.strength = -random_.Real(1, 9);
    } else {
      Psf& psf = scene.settings.psf;
      psf.normalize = false;
      psf.amplitude = random_.Real(1, 8) / (6 * psf.x.sigma * psf.y.sigma);
    }
    ASSERT_TRUE(Accurate({static_cast<Kind>(i % kKinds), 70, 12, random_}, scene));
  }
}

TEST_P(FilterTest, GainSaturatesAndNeverWraps) {
  Scene scene = Blur(3);
  scene.settings.psf.amplitude = 65535;
  scene.settings.psf.normalize = false;
  Canvas canvas(Kind::kSemiPlanar10High, 40, 8, random_);
  Image in = canvas.Blank();
  Image expected = in;
  for (const int c : {0, 1, 2}) {
    std::ranges::fill(in[c].samples, in[c].zero + 1 - c);
    std::ranges::fill(expected[c].samples, std::array{1023, 512, 0}[c]);
  }
  EXPECT_EQ(canvas.Run(filter_, in, scene), expected);
}

TEST_P(FilterTest, TiesDoNotBrighten) {
  Scene scene = Blur(0.1, 0);
  scene.settings.psf.x.center = 0.5;
  Canvas canvas(Kind::kGray8, 200, 50, random_);
  Image in = canvas.Blank();
  for (double& sample : in[0].samples) sample = random_.Int(0, 255);
  EXPECT_NEAR(Compare(canvas.Run(filter_, in, scene), Reference(in, scene)).mean, 0, 0.02);
}

TEST_P(FilterTest, GivesTheSameBytesInAnyNumberOfSlices) {
  for (int i = 0; i < 60; ++i) {
    Canvas canvas = AnyCanvas(random_.Int(1, 90), random_.Int(1, 60));
    const Image in = Painted(canvas);
    Scene scene = random_.AnySettings();
    if (i % 3 == 0) scene.regions = random_.Rects(3, in.back().width, in.back().height);
    if (i % 4 == 0) scene.scan = Scan::kInterleaved;
    Slices slices(random_.Pick({2, 3, 7}));
    ASSERT_EQ(canvas.Run(filter_, in, scene, &slices), canvas.Run(filter_, in, scene)) << scene;
  }
}

TEST_P(FilterTest, RegionsGetTheBytesOfAWholeFrameRun) {
  for (int i = 0; i < 60; ++i) {
    Canvas canvas = AnyCanvas(150, 120);
    const Image in = Painted(canvas);
    // Few rectangles and a short reach are filtered one by one; the rest are blended.
    const int widest = random_.Pick({2, 5, 12});
    Scene scene = Blur(random_.Real(0, widest), random_.Real(0, widest));
    scene.settings.border = static_cast<Border>(i % 6);
    scene.settings.psf.x.center = random_.Pick({0.0, 0.0, -20.5});
    const Image whole = canvas.Run(filter_, in, scene);
    scene.regions = random_.Rects(random_.Pick({1, 1, 2, 12}), 150, 120);
    scene.invert = random_.OneIn(5);

    Expectation expected = Reference(in, scene);
    for (std::size_t c = 0; c < in.size(); ++c) {
      in[c].ForEach([&](int x, int y) {
        if (expected.allowed[c].at(x, y) > 0) expected.values[c].at(x, y) = whole[c].at(x, y);
      });
    }
    ASSERT_EQ(canvas.Run(filter_, in, scene), expected.values) << scene;
  }
}

// With a pixel left out, its layers are made one by one.
TEST_P(FilterTest, Packed422GetsTheSameBytesInOnePassAsInTwo) {
  const auto check = [&](Canvas canvas, Scene scene) {
    const Image in = Painted(canvas);
    Slices slices(random_.Pick({1, 1, 3}));
    Image whole = canvas.Run(filter_, in, scene, &slices);
    ASSERT_TRUE(IsAccurate(in, scene, whole));
    scene.regions = std::vector{Rect{{0, 1}, {0, 1}}};
    scene.invert = true;
    for (std::size_t c = 0; c < in.size(); ++c) whole[c].at(0, 0) = in[c].at(0, 0);
    ASSERT_EQ(canvas.Run(filter_, in, scene), whole) << scene;
  };
  for (int i = 0; i < 300 && !HasFailure(); ++i) {
    const double sigma = 0.4 + 1.35 * random_.Real(0, 1);
    Scene scene = Blur(sigma, sigma * (0.8 + random_.Real(0, 1) / 2), random_.Pick({0, 0, 2, 3}));
    scene.settings.border = static_cast<Border>(i % 6);
    check({Kind::kPacked422, i / 5 + 1 + (i % 3 == 0 ? 100 : 0), random_.Int(2, 14), random_},
          scene);
  }
}

TEST_P(FilterTest, IsAccurateWithAnyShapesAndMasksInAnyNumberOfSlices) {
  for (int i = 0; i < 400; ++i) {
    const int width = random_.Int(1, random_.OneIn(8) ? 200 : 70);
    const int height = random_.Int(1, 30);
    Scene scene = i % 2 == 0 ? random_.AnySettings() : Blur(random_.Real(0, 4));
    if (random_.OneIn(4)) scene.scan = Scan::kInterleaved;
    random_.AddShapes(scene, width, height);
    while (random_.OneIn(3)) {
      PlacedMask mask{random_.AnyMask(), {{0, width}, {0, height}}};
      if (random_.OneIn(2)) {
        const int left = random_.Int(-9, width);
        mask.place = {{left, left + random_.Pick({mask.codes.width, 30})}, {-2, height / 2}};
      }
      scene.masks.push_back(mask);
    }
    ASSERT_TRUE(AccurateInSlices(AnyCanvas(width, height), scene)) << "run " << i;
  }
}

TEST_P(FilterTest, NoticesEveryChangeOfItsRegions) {
  Canvas canvas(Kind::kGray8, 60, 40, random_);
  Image in = canvas.Blank();
  for (double& sample : in[0].samples) sample = random_.Int(0, 255);
  Scene scene = Blur(2);
  scene.regions = std::vector{Rect{{5, 25}, {5, 25}}};
  scene.masks = {{{.width = 4, .height = 4}, {{30, 60}, {0, 40}}}};
  PlacedMask& mask = scene.masks.front();
  Image before = canvas.Run(filter_, in, scene);
  for (const std::function<void()>& change : std::initializer_list<std::function<void()>>{
           [&] { scene.regions->front().x.end = 26; }, [&] { scene.shape = Shape::kEllipse; },
           [&] { scene.feather = 0.3; }, [&] { mask.codes.at(3, 3) = 200; },
           [&] { mask.codes.zero = 16; }, [&] { mask.place.y.end = 30; },
           [&] { scene.invert = true; }, [&] { scene.masks.clear(); }}) {
    change();
    Filter fresh;
    const Image expected = canvas.Run(fresh, in, scene);
    ASSERT_NE(std::exchange(before, expected), expected) << scene;
    ASSERT_EQ(canvas.Run(filter_, in, scene), expected) << scene;
    ASSERT_EQ(canvas.Run(filter_, in, scene), expected) << scene;
  }
}

TEST_P(FilterTest, FeathersShapesFarLargerThanTheFrame) {
  for (const Shape shape : {Shape::kRectangle, Shape::kEllipse}) {
    Scene scene = Blur(3);
    scene.regions = std::vector{Rect{{-20000000, 10}, {-10000000, 10000010}}};
    scene.shape = shape;
    scene.feather = 1e-6;
    EXPECT_TRUE(Accurate({Kind::kGray16, 40, 12, random_}, scene));
  }
}

INSTANTIATE_TEST_SUITE_P(Targets, FilterTest, testing::ValuesIn(Targets()),
                         [](const auto& test) { return hwy::TargetName(test.param); });

TEST(Filter, ChoosesTheBestTargetByItself) {
  EXPECT_STREQ(BestShuffles().target, hwy::TargetName(Targets().front()));
}

}  // namespace
}  // namespace gaussianpsf::test
