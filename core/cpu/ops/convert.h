// From a picture's words to a precision and back, or between fixed point and floats.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

// Unless it changes the precision, it can store the picture's words. Doubles are never converted.
OperationPtr NewConvert(Sample from, Sample to);

}  // namespace gaussianpsf
