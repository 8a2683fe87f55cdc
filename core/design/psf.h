// A PSF's kernels: evaluate, round, divide. A PSF here is one that is Resolved.
#pragma once

#include "core/design/kernel.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// g at whole pixels. The uncut Gaussian ends where a double no longer tells the difference.
Kernel Evaluate(const AxisPsf& axis);

// g at this distance from its centre, but for a factor.
double Tap(const AxisPsf& axis, double distance);

// The axis's taps with a sum of 1, after rounding if the PSF asks for it.
Kernel UnitKernel(const Psf& psf, const AxisPsf& axis);

// The sum of f: what the PSF multiplies a flat picture by.
double Gain(const Psf& psf);

// Whether `quantize` would leave an axis with nothing but zeros.
bool RoundsToNothing(const Psf& psf);

// Whether the taps are rounded: `quantize`, unless that would leave nothing.
bool Rounds(const Psf& psf);

// The PSF that blurs a subsampled plane equally far on screen.
Psf Subsample(const Psf& psf, int factor_x, int factor_y);

}  // namespace gaussianpsf
