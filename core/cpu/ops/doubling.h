// Interpolates fixed point by 2 across, through a spline of order 3, 5 or 7. Its two phases mirror
// each other, so they share their loads and weights, and are zipped together in registers.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewDoubling(const Match& match);

}  // namespace gaussianpsf
