// Decimates bytes by 2 across, through a spline of order 3, 5 or 7. One byte multiply-add filters,
// widens and drops every other pixel. It is exact, since the weights are small integers.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewHalving(const Match& match);

}  // namespace gaussianpsf
