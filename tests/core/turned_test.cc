// Holds turned kernels against the reference, on every CPU target that this machine runs.
#include <cmath>
#include <string>
#include <utility>

#include "tests/core/filter_test.h"

namespace gaussianpsf::test {
namespace {

TEST_P(FilterTest, IsAccurateAtAnyAngle) {
  for (int i = 0; i < 300; ++i) {
    const int width = random_.Int(1, random_.OneIn(8) ? 200 : 50);
    const int height = random_.Int(1, 24);
    Scene scene = i % 2 == 0 ? random_.AnySettings() : random_.PlainBlur();
    Psf& psf = scene.settings.psf;
    psf.x.sigma = random_.Real(0, i % 50 == 0 ? 400 : random_.Pick({2, 5, 20, 60}));
    psf.y.sigma = random_.Real(0, random_.Pick({0, 1, 3, 12}));
    psf.angle = random_.Angle();
    if (random_.OneIn(4)) scene.scan = Scan::kInterleaved;
    if (random_.OneIn(4)) random_.AddShapes(scene, width, height);
    ASSERT_TRUE(AccurateInSlices(AnyCanvas(width, height), scene)) << "run " << i;
  }
}

TEST_P(FilterTest, TurnsClockwise) {
  Canvas canvas(Kind::kGray16, 41, 41, random_);
  Image star = canvas.Blank();
  star[0].at(18, 21) = 65535;
  Scene scene = Turned(4, 1, 30);
  scene.settings.psf.x.center = 2;
  scene.settings.psf.y.center = -1;
  const Component out = canvas.Run(filter_, star, scene)[0];
  const auto moment = [&](int of_x, int of_y) {
    double sum = 0;
    out.ForEach([&](int x, int y) {
      sum += std::pow(x - 20, of_x) * std::pow(y - 20, of_y) * out.at(x, y) / 65535;
    });
    return sum;
  };
  EXPECT_NEAR(moment(1, 0), 0, 0.01);
  EXPECT_NEAR(moment(0, 1), 0, 0.01);
  EXPECT_NEAR(moment(2, 0), 12.25, 0.1);
  EXPECT_NEAR(moment(1, 1), 6.495, 0.1);
  EXPECT_NEAR(moment(0, 2), 4.75, 0.1);
}

TEST_P(FilterTest, GivesAnUprightKernelsBytesWhereNothingIsTurned) {
  Canvas canvas(Kind::kSemiPlanar8, 70, 40, random_);
  const Image in = Painted(canvas);
  const auto run = [&](double sigma_x, double sigma_y, double angle) {
    Scene scene = Turned(sigma_x, sigma_y, angle);
    Psf& psf = scene.settings.psf;
    psf.x.radius = psf.y.radius = 4;
    psf.x.center = 1.5;
    return canvas.Run(filter_, in, scene);
  };
  EXPECT_EQ(run(3, 3, 17), run(3, 3, 0));
  for (const double angle : {-360, -180, 180}) EXPECT_EQ(run(5, 0, angle), run(5, 0, 0));
  for (const double angle : {-270, -90, 90, 270}) EXPECT_EQ(run(5, 0, angle), run(0, 5, 0));
}

// Wide enough for two strips, and for each to meet the borders.
TEST_P(FilterTest, IsAccurateInLeaningStrips) {
  int border = random_.Int(0, 4);
  for (const auto& [kind, angle] : {std::pair{Kind::kPacked422, -50.0},
                                    {Kind::kRgb8, 70.0},
                                    {Kind::kRgba8, -135.03},
                                    {Kind::kPlanarAlpha420, 50.0},
                                    {Kind::kGray16, 26.6}}) {
    Scene scene = Turned(1024, 0, angle);
    scene.settings.border = static_cast<Border>(border++ % 6);
    scene.settings.psf.x.center = random_.Pick({0.0, -7.3});
    Canvas canvas(kind, random_.Int(130, 150), 5, random_);
    const Image in = Painted(canvas);
    Slices slices(kind == Kind::kRgb8 ? 2 : 1);
    const Image out = canvas.Run(filter_, in, scene, &slices);
    ASSERT_NE(filter_.Describe(false).find("in strips"), std::string::npos) << scene;
    ASSERT_TRUE(IsAccurate(in, scene, out));
    if (slices.threads() > 1) {
      ASSERT_EQ(canvas.Run(filter_, in, scene), out) << scene;
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
