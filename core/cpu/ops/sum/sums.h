// The general path: any Resample, Stencil or Mix as weighted sums of rows.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewSum(const Match& match);
// The same, with loops that keep a few taps in registers. Null if there are too many.
OperationPtr NewUnrolledSum(const Match& match);

}  // namespace gaussianpsf
