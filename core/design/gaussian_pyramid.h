// A pyramid for a Gaussian, from formulas, which cost the same for any σ.
#pragma once

#include <optional>

#include "core/design/axis.h"

namespace gaussianpsf {

// The cheapest within the limits, if any is. The axis's radius is ignored.
std::optional<AxisDesign> GaussianPyramid(const AxisPsf& axis, const AxisLimits& limits);

// A pyramid for a Gaussian whose blur at the bottom is left to others: its own only cancels the
// splines' 4th cumulant.
struct BarePyramid {
  AxisDesign design;
  int factor;
  double variance;  // What it has applied.
};

// With no levels, if none fit.
BarePyramid BarePyramidFor(double sigma, const AxisLimits& limits);

}  // namespace gaussianpsf
