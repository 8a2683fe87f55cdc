// A ladder for a Gaussian, from formulas, which cost the same for any σ.
#pragma once

#include <optional>

#include "core/plan/axis_plan.h"

namespace gaussianpsf {

// The cheapest within the limits, if any is. The axis's radius is ignored.
std::optional<AxisPlan> GaussianLadder(const AxisPsf& axis, const AxisLimits& limits);

// A ladder for a Gaussian whose blur at the bottom is left to others: its own only cancels the
// splines' 4th cumulant.
struct BareLadder {
  AxisPlan plan;
  int factor;
  double variance;  // What it has applied.
};

// With no rungs, if none fit.
BareLadder PlanBareLadder(double sigma, const AxisLimits& limits);

}  // namespace gaussianpsf
