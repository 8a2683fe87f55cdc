// Puts the filters of two axes into one list of steps.
#pragma once

#include <vector>

#include "core/plan/axis_plan.h"
#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// With `across_first`, x's ladder must be one that is halved, and neither axis may have a box.
std::vector<Step> Order(AxisPlan x, AxisPlan y, const ChainRequest& request, bool across_first);

std::vector<Step> Order(NarrowTaps taps, const ChainRequest& request);

}  // namespace gaussianpsf
