// From a picture's words to a precision and back, or between fixed point and floats.
#pragma once

#include "core/cpu/operation.h"

namespace gaussianpsf {

// As the last step of a program it stores the picture's words, by way of `to`.
OperationPtr NewConvert(Sample from, Sample to);

}  // namespace gaussianpsf
