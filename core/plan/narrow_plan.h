// Finds the integers of a narrow blur of 8-bit codes, and bounds their error.
#pragma once

#include <optional>

#include "core/model/narrow_taps.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// As shares of full scale, before the rounding to codes.
struct NarrowLimits {
  double any;   // On the worst picture.
  double flat;  // On a flat one.
};

// The quickest within the limits, if the PSF is narrow and symmetric enough to have any.
std::optional<NarrowTaps> PlanNarrow(const Psf& psf, NarrowLimits limits);

}  // namespace gaussianpsf
