// A pyramid for any smooth kernel: its bottom is fitted by least squares, and its error is exact.
#pragma once

#include <optional>

#include "core/design/axis.h"
#include "core/design/kernel.h"

namespace gaussianpsf {

// The deepest within the limits, and with about `most_taps` at its bottom at most. `kernel` has a
// sum of 1.
std::optional<AxisDesign> FittedPyramid(Kernel kernel, int most_taps, const AxisLimits& limits);

}  // namespace gaussianpsf
