// The transfer functions of `linear`.
#pragma once

#include "plugin/video/formats.h"

namespace gaussianpsf {

// Has the colour filtered as light. For RGB and grey.
void AddCurves(Format& format);

}  // namespace gaussianpsf
