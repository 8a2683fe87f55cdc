// A box blur of any width for the same price: the difference of two running totals. The totals are
// exact, so a result does not depend on where they began.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewBox(const Match& match);

}  // namespace gaussianpsf
