// Puts the filters of a blur into one list of steps.
#pragma once

#include <vector>

#include "core/plan/blur_plan.h"
#include "core/plan/chain_plan.h"

namespace gaussianpsf {

std::vector<Step> Order(BlurPlan blur, const ChainRequest& request);

std::vector<Step> Order(NarrowTaps taps, const ChainRequest& request);

}  // namespace gaussianpsf
