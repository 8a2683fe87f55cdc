// Both axes of a narrow blur of 8-bit codes: across on bytes, and then down on what that left in 16
// bits. They take the exact kernels, and are null unless integers can follow those within the whole
// budget.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

OperationPtr NewNarrow(const Match& match);

// For packed 4:2:2: one of its layers, or both in one pass, with other weights in the odd bytes.
// All three give the same bytes.
OperationPtr NewNarrow422(const Match& match);

}  // namespace gaussianpsf
