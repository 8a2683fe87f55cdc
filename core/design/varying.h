// From a PSF for each shade of coverage to a mix of a few of them.
#pragma once

#include <span>

#include "core/design/graph.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// As shares of full scale, on the worst picture.
struct VaryingLimits {
  double tolerance;  // For any shade.
  double of_knots;   // What each knot's own blur may be off by.
};

// The PSFs are for the layer's resolution, and have no centre, radius or rounding. The first and
// the last shade are knots, each in a piece of its own.
VaryingMix DesignVarying(std::span<const Psf> psfs, const VaryingLimits& limits);

}  // namespace gaussianpsf
