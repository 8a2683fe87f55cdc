// The operations that cut a picture into leaning strips, and put it together again.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

// From the picture, or from the program's coder, to a stack of strips with their borders.
OperationPtr NewShear();
OperationPtr NewUnshear();

}  // namespace gaussianpsf
