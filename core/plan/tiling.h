// How far a chain reaches, how wide its tiles and strips are, and what memory they take.
#pragma once

#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// Sets those from the plan's steps and border.
void PlanTiles(ChainPlan& plan);

// Sets the shear of a plan that was asked to have one.
void PlanStrips(ChainPlan& plan, const ChainRequest& request);

// What the rings of all workers together are to stay within.
inline constexpr double kMostScratchBytes = 160 << 20;

// About what a worker's rings take for a picture of this width.
double RingBytes(const ChainPlan& plan, int width);

}  // namespace gaussianpsf
