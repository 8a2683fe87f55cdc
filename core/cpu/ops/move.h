// The operations that move samples, and filter nothing.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

// The picture's rows as lines, from the program's coder.
OperationPtr NewDecode();
// The picture's 8-bit samples in a ring, without those of a layer that shares their words.
OperationPtr NewUnpack();
// From interleaved channels to a line each, and back.
OperationPtr NewSplit();
OperationPtr NewMerge();

}  // namespace gaussianpsf
