// Decimates bytes down, through a spline whose weights are small integers. A byte multiply-add then
// needs no scaling, and the sum is exact but for its shifts.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewIntegerSpline(const Match& match);

}  // namespace gaussianpsf
