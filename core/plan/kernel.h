// The kernel's three steps: evaluate, round, divide. A PSF here is one that is Resolved.
#pragma once

#include <vector>

#include "core/model/settings.h"
#include "core/model/taps.h"

namespace gaussianpsf {

// A one-dimensional kernel: light at p spreads to p + first + i with weights[i].
struct Kernel {
  int first = 0;
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(weights.size()); }
  [[nodiscard]] Span span() const { return {first, first + size()}; }
  [[nodiscard]] double At(int x) const {
    return x >= first && x < span().end ? weights[x - first] : 0;
  }
};

// g at whole pixels. The uncut Gaussian ends where a double no longer tells the difference.
Kernel Evaluate(const AxisPsf& axis);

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

// Scales the weights to a sum of 1.
void Normalize(Kernel& kernel);

// Cuts the tails off a unit kernel, up to `tolerance` of its weight, and returns the share cut.
// No result moves by more than that share of full scale.
double Trim(Kernel& kernel, double tolerance);

// The taps that convolve with a unit kernel.
Taps TapsOf(const Kernel& kernel);

}  // namespace gaussianpsf
