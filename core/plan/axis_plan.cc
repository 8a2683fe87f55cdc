#include "core/plan/axis_plan.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "core/plan/fitted_ladder.h"
#include "core/plan/gaussian_ladder.h"
#include "core/plan/kernel.h"
#include "core/simd/row_kernels.h"

namespace gaussianpsf {
namespace {

// A longer bottom costs more than a box. On a box, only deep samples need one.
constexpr int kMostTaps = 100;
constexpr int kMostTapsOnBox = 600;

// At most this share of the Gaussian lies beyond the axis's radius.
double BeyondRadius(const AxisPsf& axis) {
  if (axis.radius == 0 || axis.sigma == 0) return 0;
  return std::erfc((axis.radius - 0.5) / (axis.sigma * std::numbers::sqrt2));
}

AxisPlan TapByTap(Kernel kernel, double tolerance) {
  AxisPlan plan{.error = Trim(kernel, tolerance)};
  plan.blur.phases.push_back(TapsOf(kernel));
  return plan;
}

// No ladder can follow the step where a radius cuts. But the kernel is a box as high as that step,
// and a rest that has none. The height is taken `beyond` the last tap, in samples.
std::optional<AxisPlan> LadderOnBox(Kernel kernel, double beyond, AxisLimits limits) {
  std::vector<double>& weights = kernel.weights;
  double height = std::min(std::lerp(weights.front(), weights[1], -beyond),
                           std::lerp(weights.back(), weights[kernel.size() - 2], -beyond));
  if (limits.fixed) height = std::ldexp(std::floor(std::ldexp(height, kBoxBits)), -kBoxBits);
  const double share = height * kernel.size();
  if (height <= 0 || share >= 1 || height > std::ranges::min(weights)) return {};
  for (double& weight : weights) weight -= height;
  Normalize(kernel);
  const Span window{1 - kernel.span().end, 1 - kernel.first};
  // The ranges that set the grid are up to four times too large, and each is of two lines.
  constexpr double kOffGrid = 16 * kBoxGrid;
  limits.tolerance = std::min((limits.tolerance - kOffGrid) / (1 - share), 0.02);
  std::optional<AxisPlan> plan = FittedLadder(std::move(kernel), kMostTapsOnBox, limits);
  if (!plan) return {};
  plan->box = {window, share};
  plan->error = plan->error * (1 - share) + kOffGrid;
  return plan;
}

// Costs are in taps a sample, roughly.
constexpr double kRungCost = 10;

// Without a box, the other axis is reduced at the bottom too.
double Cost(const AxisPlan& plan) {
  double cost = plan.box ? kBoxCost : 0;
  int factor = 1;
  for (const Resampling& reduction : plan.reduce) {
    cost += kRungCost / factor;
    factor *= reduction.down;
  }
  return cost + 1.0 * plan.blur.phases.front().size() / factor / (plan.box || factor == 1 ? 1 : 2);
}

}  // namespace

AxisPlan PlanAxis(const Psf& psf, const AxisPsf& axis, const AxisLimits& limits) {
  // Rounded taps are all steps.
  if (Rounds(psf)) return TapByTap(UnitKernel(psf, axis), limits.tolerance);

  // Fitting takes time with the square of σ, and gains the less, the fewer samples the bottom has.
  constexpr double kWidestFitted = 24;
  const double beyond = BeyondRadius(axis);
  const bool cut = beyond > limits.tolerance / 4;
  if (axis.sigma > kWidestFitted && !cut) {
    AxisLimits rest = limits;
    rest.tolerance -= beyond;
    if (std::optional<AxisPlan> plan = GaussianLadder(axis, rest)) {
      plan->error += beyond;
      return *std::move(plan);
    }
  }

  const Kernel kernel = UnitKernel(psf, axis);
  std::optional<AxisPlan> ladder = FittedLadder(kernel, kMostTaps, limits);
  if (ladder && !cut) return *std::move(ladder);
  AxisPlan best = TapByTap(kernel, limits.tolerance);
  const auto consider = [&](std::optional<AxisPlan> plan) {
    if (plan && Cost(*plan) < Cost(best)) best = *std::move(plan);
  };
  consider(std::move(ladder));
  if (cut && Cost(best) > kBoxCost + kRungCost) {
    // Which suits the rest's corner better depends on where that falls among the reduced samples.
    for (const double beyond_last : {0.0, 0.5}) consider(LadderOnBox(kernel, beyond_last, limits));
  }
  return best;
}

}  // namespace gaussianpsf
