#include "core/plan/blur_plan.h"

#include <cmath>
#include <utility>

#include "core/model/picture.h"
#include "core/plan/gaussian_ladder.h"

namespace gaussianpsf {
namespace {

AxisLimits LimitsDown(const BlurLimits& limits, double tolerance) {
  // A picture's own rows are there anyway; any others must be kept for as long as they are read.
  return {.tolerance = tolerance * limits.down,
          .length = limits.height,
          .max_factor = limits.decoded ? 4 : kMaxFactor,
          .fixed = limits.fixed,
          .down_bytes = limits.fixed && !limits.decoded};
}

AxisLimits LimitsAcross(const BlurLimits& limits, double tolerance, const AxisPlan& y) {
  // A first rung of 4 or more, down on bytes, leaves still less for the rest than a halving does.
  const bool halved =
      limits.may_halve && !y.box && (y.reduce.empty() || y.reduce.front().down == 2);
  return {tolerance - y.error, limits.width, kMaxChannels, limits.fixed, halved};
}

BlurPlan Join(AxisPlan x, AxisPlan y, const AxisLimits& across) {
  const bool across_first = across.halved && !x.reduce.empty() && !x.box;
  return {std::move(x), std::move(y), {}, across_first};
}

// Each column of a turned Gaussian is a 1-D one, and all have the same σ. So a ladder that suits
// that σ suits the whole, and then the same goes for the rows of what it leaves.
BlurPlan PlanTurned(const Psf& psf, const BlurLimits& limits) {
  constexpr double kForLadders = 0.6;
  const double tolerance = kForLadders * limits.tolerance;
  Ellipse rest = EllipseOf(psf);
  const auto sigma = [&](double other_axis) {
    return limits.sheared ? 0 : std::sqrt(rest.determinant() / other_axis);
  };
  BareLadder y = PlanBareLadder(sigma(rest.xx), LimitsDown(limits, tolerance));
  rest.yy -= y.variance;
  const AxisLimits across = LimitsAcross(limits, tolerance, y.plan);
  BareLadder x = PlanBareLadder(sigma(rest.yy), across);
  rest.xx -= x.variance;

  BlurPlan plan = Join(std::move(x.plan), std::move(y.plan), across);
  plan.turned =
      PlanStencils({rest.Reduced(x.factor, y.factor), psf.x.center / x.factor,
                    psf.y.center / y.factor, limits.tolerance - plan.error(),
                    1.0 * limits.width / x.factor, 1.0 * limits.height / y.factor, limits.sheared});
  return plan;
}

}  // namespace

BlurPlan PlanBlur(const Psf& psf, const BlurLimits& limits) {
  if (psf.turned()) return PlanTurned(psf, limits);
  AxisPlan y = PlanAxis(psf, psf.y, LimitsDown(limits, limits.tolerance));
  const AxisLimits across = LimitsAcross(limits, limits.tolerance, y);
  return Join(PlanAxis(psf, psf.x, across), std::move(y), across);
}

}  // namespace gaussianpsf
