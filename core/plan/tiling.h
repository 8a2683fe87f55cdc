// How far a chain reaches, how wide its tiles and strips are, and what memory they take.
#pragma once

#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// Sets those from the plan's steps and border.
void PlanTiles(ChainPlan& plan, const ChainRequest& request);

// What the rings of all workers together are to stay within.
inline constexpr double kMostScratchBytes = 160 << 20;

}  // namespace gaussianpsf
