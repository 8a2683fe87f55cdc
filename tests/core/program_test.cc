// What the worst picture for a program's very taps makes of it.
#include "core/cpu/program.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/filter.h"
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

Program ProgramFor(const Canvas& canvas, const Scene& scene, PictureKind kind = {}) {
  return MakePlan(scene.settings, canvas.layout(), kind).passes.front().program;
}

// The largest error of the two pictures that are white just where the program weighs too much, or
// too little, for one sample near the middle of the first layer. Noise in their last bits varies
// the roundings.
double WorstError(Kind kind, const Scene& scene, Random& random) {
  const int across = kind == Kind::kPacked422 ? 2 : 1;
  const Psf psf = Subsample(scene.settings.psf, across, 1);
  const int reach = psf.y.radius > 0 ? psf.y.radius : static_cast<int>(5 * psf.y.sigma);
  const int side = 2 * reach + 24;
  Canvas canvas(kind, across * side, side, random);
  const Program program = ProgramFor(canvas, scene, {.uniform = kind != Kind::kRgba8});
  const int x = side / 2 + random.Int(-4, 3);
  const int y = side / 2 + random.Int(-4, 3);
  const std::array actual = {Inputs(program, Axis::kX, x), Inputs(program, Axis::kY, y)};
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

TEST(Program, TheWorstPictureForItsTapsStaysWithinACode) {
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

TEST(Program, TheWorstPictureStaysWithinACodeUnderAlpha) {
  Random random(4);
  double worst = 0;
  for (const double sigma : Sigmas(13, 1.12)) {
    worst = std::max(worst, WorstError(Kind::kRgba8, Blur(sigma), random));
  }
  EXPECT_GT(worst, 0.6);
}

TEST(Program, TheWorstPictureStaysWithinACodeInTheChromaOfPacked422) {
  Random random(9);
  double worst = 0;
  for (const double sigma : Sigmas(1.75, 1.01)) {
    for (const Scene& scene : {Blur(sigma), Blur(sigma, sigma, 2)}) {
      worst = std::max(worst, WorstError(Kind::kPacked422, scene, random));
    }
  }
  EXPECT_GT(worst, 0.7);
}

}  // namespace
}  // namespace gaussianpsf::test
