// Alpha and `isolate`, where they take more than the random tests ask of them.
#include <algorithm>
#include <utility>

#include "core/cpu/rules.h"
#include "tests/core/filter_test.h"

namespace gaussianpsf::test {
namespace {

TEST_P(FilterTest, OneTransparentPixelAfterAnOpaquePictureIsNoticed) {
  for (int i = 0; i < 200; ++i) {
    const int width = random_.Int(1, random_.OneIn(10) ? 2500 : 50);
    Canvas canvas = AnyCanvas(width, 8);
    Image in = Painted(canvas);
    Component& alpha = in.back();
    if (alpha.role != kAlpha) continue;
    Scene scene = Blur(random_.Real(0, 4));
    if (random_.OneIn(2)) scene.regions = random_.Rects(2, width, 8);
    Slices slices(random_.Int(1, 3));
    std::ranges::fill(alpha.samples, alpha.max());
    canvas.Run(filter_, in, scene, &slices);
    alpha.at(random_.Pick({0, width - 1, random_.Int(0, width - 1)}), random_.Int(0, 7)) = 0;
    Filter fresh;
    ASSERT_EQ(canvas.Run(filter_, in, scene, &slices), canvas.Run(fresh, in, scene)) << scene;
  }
}

TEST_P(FilterTest, AnAlphaThatIsTheSameEverywhereWeighsNothing) {
  for (const Kind kind : {Kind::kRgba8, Kind::kPlanarAlpha420, Kind::kRgba16}) {
    Canvas canvas(kind, 90, 20, random_);
    Image in = Painted(canvas);
    Component& alpha = *std::ranges::find(in, kAlpha, &Component::role);
    for (const int level : {0, 1, 100}) {
      std::ranges::fill(alpha.samples, level);
      Scene scene = Blur(3);
      const Image out = canvas.Run(filter_, in, scene);
      scene.settings.premultiply = false;
      EXPECT_TRUE(IsAccurate(in, scene, out)) << level;
    }
  }
}

// Whoever drops alpha further on must not find the picture under it.
TEST_P(FilterTest, NothingSharpStaysWhereAllIsTransparent) {
  for (const Kind kind : {Kind::kRgba8, Kind::kPlanarAlpha420}) {
    Canvas canvas(kind, 200, 8, random_);
    Image in = canvas.Blank();
    for (Component& component : in) {
      component.ForEach([&](int x, int y) {
        component.at(x, y) = component.role == kAlpha && x >= 20 ? 0 : random_.Int(0, 255);
      });
    }
    for (const Component& out : canvas.Run(filter_, in, Blur(3))) {
      for (int x = out.width / 4; x < out.width; ++x) ASSERT_EQ(out.at(x, 1), out.zero) << out;
    }
  }
}

TEST_P(FilterTest, AnIsolatedWallTakesNothingFromTheSubject) {
  Canvas canvas(Kind::kGray8, 120, 60, random_);
  Image in = canvas.Blank();
  in[0].ForEach([&](int x, int y) { in[0].at(x, y) = x >= 40 && x < 80 && y >= 10 ? 235 : 20; });
  for (const double sigma : {2, 12, 60}) {
    Scene scene = Blur(sigma);
    scene.regions = std::vector{Rect{{40, 80}, {10, 60}}};
    scene.invert = true;
    EXPECT_GT(canvas.Run(filter_, in, scene)[0].at(39, 50), 60);
    scene.settings.isolate = true;
    EXPECT_EQ(canvas.Run(filter_, in, scene), in);
  }
}

// The promise lets an error grow as the blurred coverage shrinks, but a speck would show it.
TEST_P(FilterTest, ASmallIsolatedRegionIsAsAccurateAsALargeOne) {
  for (const Kind kind : {Kind::kSemiPlanar8, Kind::kPacked422, Kind::kRgbPadded8}) {
    Canvas canvas(kind, 160, 60, random_);
    const Image in = Painted(canvas);
    Scene scene = Blur(30);
    scene.settings.isolate = true;
    scene.regions = std::vector{Rect{{4, 6}, {4, 6}}, Rect{{150, 156}, {50, 54}}};
    Slices slices(2);
    const Image out = canvas.Run(filter_, in, scene, &slices);
    EXPECT_LE(Compare(out, Reference(in, scene)).worst, 1);
    EXPECT_EQ(canvas.Run(filter_, in, scene), out);
  }
}

// With a black border, every sample is weighed.
TEST_P(FilterTest, IsolateGivesTheSameBytesByPixelAsByChannel) {
  Filter by_channel(RuleNamed("packed-weights"));
  for (int i = 0; i < 30; ++i) {
    const int width = random_.Int(64, 260);
    Canvas canvas(random_.Pick({Kind::kSemiPlanar8, Kind::kRgbPadded8}), width, 24, random_);
    Scene scene = Blur(random_.Real(1, 20));
    random_.AddShapes(scene, width, 24);
    scene.settings.isolate = true;
    scene.settings.border = Border::kBlack;
    const Image in = Painted(canvas);
    ASSERT_EQ(canvas.Run(filter_, in, scene), canvas.Run(by_channel, in, scene)) << scene;
  }
}

TEST_P(FilterTest, IsolateLeavesAFlatPictureUnchanged) {
  for (int i = 0; i < 70; ++i) {
    Canvas canvas(static_cast<Kind>(i % k8BitKinds), 70, 30, random_);
    Image flat = canvas.Blank();
    for (Component& component : flat) std::ranges::fill(component.samples, random_.Int(0, 255));
    Scene scene = Blur(random_.Real(0, 40), random_.Real(0, 40), random_.Pick({0, 0, 45}));
    scene.settings.border = static_cast<Border>(random_.Int(0, 3));
    random_.AddShapes(scene, 70, 30);
    scene.settings.isolate = true;
    ASSERT_EQ(canvas.Run(filter_, flat, scene), flat) << scene;
  }
}

TEST_P(FilterTest, SixteenBitsOfOneColourKeepItUnderAnyAlpha) {
  for (const double sigma : {9, 14, 23, 60, 300}) {
    Canvas canvas(Kind::kRgba16, 90, 24, random_);
    Image in = canvas.Blank();
    for (Component& component : in) {
      const int level = random_.Pick({component.max(), random_.Int(0, component.max())});
      component.ForEach([&](int x, int y) {
        component.at(x, y) = component.role == kAlpha ? random_.Int(1, component.max()) : level;
      });
    }
    const Image out = canvas.Run(filter_, in, Blur(sigma));
    for (std::size_t c = 0; c < in.size(); ++c) {
      EXPECT_EQ(out[c] == in[c], in[c].role != kAlpha) << sigma << ": " << out[c];
    }
    ASSERT_TRUE(AccurateInSlices(std::move(canvas), Blur(sigma)));
  }
}

// Only a picture that is much larger than the kernel has parts that take no weights.
TEST_P(FilterTest, IsAccurateOnBothSidesOfWhereWeightsBegin) {
  for (int i = 0; i < 15; ++i) {
    const bool wide = i % 2 == 0;
    const int width = wide ? 700 : 24;
    const int height = wide ? 16 : 500;
    Scene scene = Blur(random_.Real(1, 6));
    scene.settings.border = static_cast<Border>(i % 6);
    scene.settings.isolate = i < 12;
    scene.settings.psf.x.center = scene.settings.psf.y.center = random_.Pick({0.0, 0.0, -9.0});
    scene.scan = random_.Pick({Scan::kProgressive, Scan::kInterleaved});
    const int start = random_.Pick({0, random_.Int(200, 300)});
    const Span subject{start, start + 40};
    scene.regions = std::vector{wide ? Rect{subject, {3, 12}} : Rect{{3, 20}, subject}};
    scene.invert = true;
    Canvas canvas(static_cast<Kind>(i % k8BitKinds), width, height, random_);
    const Image in = Painted(canvas);
    const Image out = canvas.Run(filter_, in, scene);
    ASSERT_TRUE(IsAccurate(in, scene, out)) << "run " << i;
    Slices slices(3);
    ASSERT_EQ(canvas.Run(filter_, in, scene, &slices), out) << scene;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
