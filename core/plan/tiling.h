// How far a chain reaches, and how wide its tiles are.
#pragma once

#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// Sets those from the plan's steps and border.
void PlanTiles(ChainPlan& plan);

}  // namespace gaussianpsf
