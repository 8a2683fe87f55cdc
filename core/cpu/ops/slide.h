// A symmetric sum whose taps run downward, upright or slanted. Each tap is in a row of its own, so
// loads are what it waits for. It makes four results that lie a step apart, which share all but one
// of theirs.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewSlide(const Match& match);

}  // namespace gaussianpsf
