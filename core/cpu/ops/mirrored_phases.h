// Interpolates fixed point through a spline that spans three samples: all the phases around the
// middle one at once. Two that mirror each other share a bend, and differ by the sign of a slope.
// The cubic spline by 4 also has one phase on the middle sample, and one halfway that takes a
// fourth.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewMirroredPhases(const Match& match);

}  // namespace gaussianpsf
