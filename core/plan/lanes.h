// What each step of a chain computes in, and what it stores.
#pragma once

#include <vector>

#include "core/plan/step.h"

namespace gaussianpsf {

// Where fixed point may be used.
enum class Fixing { kNowhere, kEverywhereOrNowhere, kAnywhere };

// Gives each step the narrowest lanes that keep the rounding errors within `room`, a share of full
// scale. The first step must know what it reads.
void ChooseLanes(std::vector<Step>& steps, double room, Fixing fixing);

// Each sum stores what the next one computes in, and the chain takes and gives `ends`. Returns
// whether every step has a loop for what it then reads and stores.
bool ConnectTypes(std::vector<Step>& steps, Sample ends);

}  // namespace gaussianpsf
