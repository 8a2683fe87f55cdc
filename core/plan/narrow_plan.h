// Finds the integers of a narrow blur of 8-bit codes, and bounds their error.
#pragma once

#include <span>
#include <vector>

#include "core/model/narrow_taps.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// As shares of full scale, before the rounding to codes.
struct NarrowLimits {
  double any;   // On the worst picture.
  double flat;  // On a flat one.
};

struct NarrowPsf {
  Psf psf;
  bool spread = false;  // As in NarrowTaps.
};

// Taps for each, with the quickest radii that keep all within the limits. None, unless they are
// narrow and symmetric enough.
std::vector<NarrowTaps> PlanNarrow(std::span<const NarrowPsf> psfs, NarrowLimits limits);

}  // namespace gaussianpsf
