#include "core/design/axis.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/design/fitted_pyramid.h"
#include "core/design/gaussian_pyramid.h"
#include "core/design/graph.h"
#include "core/design/psf.h"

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

AxisDesign TapByTap(Kernel kernel, double tolerance) {
  AxisDesign design{.error = Trim(kernel, tolerance)};
  design.blur.phases.push_back(std::move(kernel));
  return design;
}

// No pyramid can follow the step where a radius cuts. But the kernel is a box as high as that step,
// and a rest that has none. The height is taken `beyond` the last tap, in samples.
std::optional<AxisDesign> PyramidOnBox(Kernel kernel, double beyond, AxisLimits limits) {
  std::vector<double>& weights = kernel.weights;
  double height = std::min(std::lerp(weights.front(), weights[1], -beyond),
                           std::lerp(weights.back(), weights[kernel.size() - 2], -beyond));
  const double share = height * kernel.size();
  if (height <= 0 || share >= 1 || height > std::ranges::min(weights)) return {};
  for (double& weight : weights) weight -= height;
  Normalize(kernel);
  const Span window = kernel.span();
  // The ranges that set the grid are up to four times too large, and each is of two lines.
  constexpr double kOffGrid = 16 * BoxBlur::kGrid;
  limits.tolerance = std::min((limits.tolerance - kOffGrid) / (1 - share), 0.02);
  std::optional<AxisDesign> design = FittedPyramid(std::move(kernel), kMostTapsOnBox, limits);
  if (!design) return {};
  design->box = {window, share};
  design->error = design->error * (1 - share) + kOffGrid;
  return design;
}

// Costs are in taps a sample, roughly.
constexpr double kLevelCost = 10;
constexpr double kBoxCost = 17;

// Without a box, the other axis is decimated at the bottom too.
double Cost(const AxisDesign& design) {
  double cost = design.box ? kBoxCost : 0;
  int factor = 1;
  for (const Polyphase& decimation : design.decimations) {
    cost += kLevelCost / factor;
    factor *= decimation.decimation;
  }
  return cost +
         1.0 * design.blur.phases.front().size() / factor / (design.box || factor == 1 ? 1 : 2);
}

}  // namespace

AxisDesign DesignAxis(const Psf& psf, const AxisPsf& axis, const AxisLimits& limits) {
  // Rounded taps are all steps.
  if (Rounds(psf)) return TapByTap(UnitKernel(psf, axis), limits.tolerance);

  // Fitting takes time with the square of σ, and gains the less, the fewer samples the bottom has.
  constexpr double kWidestFitted = 24;
  const double beyond = BeyondRadius(axis);
  const bool cut = beyond > limits.tolerance / 4;
  if (axis.sigma > kWidestFitted && !cut) {
    AxisLimits rest = limits;
    rest.tolerance -= beyond;
    if (std::optional<AxisDesign> design = GaussianPyramid(axis, rest)) {
      design->error += beyond;
      return *std::move(design);
    }
  }

  const Kernel kernel = UnitKernel(psf, axis);
  std::optional<AxisDesign> pyramid = FittedPyramid(kernel, kMostTaps, limits);
  if (pyramid && !cut) return *std::move(pyramid);
  AxisDesign best = TapByTap(kernel, limits.tolerance);
  const auto consider = [&](std::optional<AxisDesign> design) {
    if (design && Cost(*design) < Cost(best)) best = *std::move(design);
  };
  consider(std::move(pyramid));
  if (cut && Cost(best) > kBoxCost + kLevelCost) {
    // Which suits the rest's corner better depends on where that falls among the bottom's samples.
    for (const double beyond_last : {0.0, 0.5}) consider(PyramidOnBox(kernel, beyond_last, limits));
  }
  return best;
}

}  // namespace gaussianpsf
