// A ladder for a Gaussian, from formulas, which cost the same for any σ.
#pragma once

#include <optional>

#include "core/plan/axis_plan.h"

namespace gaussianpsf {

// The cheapest within the limits, if any is. The axis's radius is ignored.
std::optional<AxisPlan> GaussianLadder(const AxisPsf& axis, const AxisLimits& limits);

}  // namespace gaussianpsf
