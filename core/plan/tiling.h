// How far a chain reaches, and how wide its tiles are.
#pragma once

#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// Sets those from the plan's steps and border.
void PlanTiles(ChainPlan& plan);

// Sets the shear of a plan that was asked to have one.
void PlanStrips(ChainPlan& plan, const ChainRequest& request);

// About what a worker's rings take for a picture of this width.
double RingBytes(const ChainPlan& plan, int width);

}  // namespace gaussianpsf
