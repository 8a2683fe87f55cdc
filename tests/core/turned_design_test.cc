// Holds the taps that are designed for a turned kernel against its definition, in two dimensions.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/design/design.h"
#include "tests/core/canvas.h"
#include "tests/core/response.h"
#include "tests/support/reference.h"
#include "tests/support/reference_turned.h"

namespace gaussianpsf::test {
namespace {

// How much each input weighs in a result.
struct Field {
  Rect area;
  Component weights{.width = area.x.size(), .height = area.y.size()};

  double& at(int x, int y) { return weights.at(x - area.x.begin, y - area.y.begin); }

  template <class Visit>
  void ForEach(const Visit& visit) const {
    weights.ForEach([&](int x, int y) {
      if (weights.at(x, y) != 0) visit(area.x.begin + x, area.y.begin + y, weights.at(x, y));
    });
  }
};

Field InputsOf(const Node& node, const Field& outputs) {
  if (const auto* stencil = std::get_if<Stencil>(&node.kind)) {
    Field inputs{Dilated(outputs.area, Around(stencil->offsets))};
    outputs.ForEach([&](int x, int y, double weight) {
      for (std::size_t j = 0; j < stencil->offsets.size(); ++j) {
        inputs.at(x + stencil->offsets[j].x, y + stencil->offsets[j].y) +=
            weight * stencil->weights[j];
      }
    });
    return inputs;
  }
  const Polyphase& filter = std::get<Resample>(node.kind).filter;
  const bool down = !node.ReadsAcross();
  const Rect area = outputs.area;
  Field inputs{down ? Rect{area.x, filter.Inputs(area.y)} : Rect{filter.Inputs(area.x), area.y}};
  outputs.ForEach([&](int x, int y, double weight) {
    const Kernel taps = Inputs(filter, {down ? y : x, {weight}});
    for (int k = taps.first; k < taps.span().end; ++k) {
      (down ? inputs.at(x, k) : inputs.at(k, y)) += taps.At(k);
    }
  });
  return inputs;
}

// What the graph weighs too much in the result at p.
Field Excess(const Graph& graph, const Psf& psf, Point p) {
  Field actual{{{p.x, p.x + 1}, {p.y, p.y + 1}}};
  actual.at(p.x, p.y) = 1;
  for (int node = graph.last(); node > 0; --node) actual = InputsOf(graph.nodes[node], actual);
  const std::vector<Spot> spots = TurnedKernel(psf, 1, 1);
  Rect area = actual.area;
  double total = 0;
  for (const auto& [x, y, weight] : spots) {
    area = Hull(area, {{p.x - x, p.x - x + 1}, {p.y - y, p.y - y + 1}});
    total += weight;
  }
  Field excess{area};
  actual.ForEach([&](int x, int y, double weight) { excess.at(x, y) = weight; });
  for (const auto& [x, y, weight] : spots) excess.at(p.x - x, p.y - y) -= weight / total;
  return excess;
}

Scene AnyTurned(Random& random, int longest) {
  const double sigma = random.Real(1, random.Pick({3, longest / 3, longest}));
  const double ratio = random.Pick({0.0, 0.99, random.Real(0, 1) / 4, random.Real(0, 1) * 0.9});
  const double angle = random.Angle() + 1e-6;
  Scene scene = Turned(sigma, sigma * ratio, angle);
  if (random.OneIn(4)) scene.settings.psf.x.center = random.Real(-3, 3);
  if (random.OneIn(4)) scene.settings.psf.y.center = random.Real(-3, 3);
  return scene;
}

TEST(TurnedDesign, ItsErrorIsABoundAndWithinTheTolerance) {
  Random random(11);
  double tightest = 0;
  for (int i = 0; i < 300; ++i) {
    const Scene scene = AnyTurned(random, 30);
    const Psf psf = Subsample(scene.settings.psf, 1, 1);
    const double tolerance = random.Pick({1.5e-3, 1.5e-3, 6e-4, 1e-4, 1e-5, 1e-8});
    const bool odd = random.OneIn(2);
    const PyramidLimits limits{8, 4, odd ? 8 : 2, odd};
    const Graph graph = Design(psf, {tolerance, 0.65, 1920, 1080, limits, limits, odd});
    ASSERT_LE(graph.error, tolerance) << scene;
    const Point p{random.Int(0, 31), random.Int(0, 31)};
    double error = 0;
    Excess(graph, scene.settings.psf, p).ForEach([&](int /*x*/, int /*y*/, double excess) {
      error += std::abs(excess) / 2;
    });
    ASSERT_LE(error, graph.error) << scene << " within " << tolerance;
    tightest = std::max(tightest, error / tolerance);
  }
  EXPECT_GT(tightest, 0.8);
}

// It is white just where the graph weighs too much, or too little, for the pixel in its middle.
TEST(TurnedDesign, TheWorstPictureForItsTapsStaysWithinACode) {
  Random random(12);
  Filter filter;
  double worst = 0;
  for (int i = 0; i < 40; ++i) {
    const Scene scene = AnyTurned(random, 9);
    const int side = static_cast<int>(9 * scene.settings.psf.x.sigma) + 16;
    Canvas canvas(Kind::kGray8, side, side, random);
    const Program program = MakePlan(scene.settings, canvas.layout(), {}).passes.front().program;
    Image in = canvas.Blank();
    Excess(*program.graph, scene.settings.psf, {side / 2, side / 2})
        .ForEach([&](int x, int y, double excess) {
          if (std::min(x, y) < 0 || std::max(x, y) >= side) return;
          in[0].at(x, y) = (excess > 0) == (i % 2 == 0) ? 255 - random.Int(0, 3) : random.Int(0, 3);
        });
    const Errors errors = Compare(canvas.Run(filter, in, scene), Reference(in, scene));
    ASSERT_EQ(errors.violation, "") << scene;
    worst = std::max(worst, errors.worst);
  }
  EXPECT_GT(worst, 0.6);
}

TEST(TurnedDesign, NoValueTakesMuchMemory) {
  Random random(13);
  for (int i = 0; i < 300; ++i) {
    Layout layout = Canvas(static_cast<Kind>(i % kKinds), 8, 8, random).layout();
    layout.width = 1920;
    layout.height = 1080;
    const double shorter = random.Pick({0.0, 0.0, 3.0, 10.0, 30.0, 100.0, 1000.0});
    Scene scene = Turned(1024, shorter, random.Angle() + 1e-6);
    scene.settings.psf.normalize = !random.OneIn(3);
    scene.settings.psf.amplitude = random.Pick({15, 65535});
    const PictureKind kind{random.OneIn(4), random.OneIn(2), random.OneIn(4)};
    for (const Pass& pass : MakePlan(scene.settings, layout, kind).passes) {
      // Such gains take double precision, for up to five lines.
      const double lines = scene.settings.psf.normalize ? 1 : pass.program.source().lines;
      EXPECT_LT(pass.program.ring_bytes, lines * (256 << 20)) << scene << ", kind " << i % kKinds;
    }
  }
}

TEST(TurnedDesign, TheLongestLineTakesFewerWorkers) {
  Random random(14);
  const Layout layout = Canvas(Kind::kSemiPlanar8, 1920, 1080, random).layout();
  EXPECT_GE(MakePlan(Turned(20, 0, 40).settings, layout, {}).most_workers, 64);
  const Plan plan = MakePlan(Turned(1024, 0, 40).settings, layout, {});
  EXPECT_GE(plan.most_workers, 4);
  EXPECT_LT(plan.most_workers * plan.passes.front().program.ring_bytes, 200e6);
}

}  // namespace
}  // namespace gaussianpsf::test
