// A turned Gaussian's covariance.
#pragma once

#include "core/model/settings.h"

namespace gaussianpsf {

struct Ellipse {
  double xx;
  double xy;
  double yy;

  [[nodiscard]] double determinant() const { return xx * yy - xy * xy; }
  // In samples of this many pixels.
  [[nodiscard]] Ellipse Reduced(double across, double down) const {
    return {xx / across / across, xy / across / down, yy / down / down};
  }
};

Ellipse EllipseOf(const Psf& psf);

// The same kernel, with an angle only if it is turned, and then without what is defined along the
// picture's axes.
Psf Resolved(Psf psf);

// A turned PSF in a subsampled plane, no thinner than its samples can show.
Psf SubsampleTurned(const Psf& psf, int factor_x, int factor_y);

// The sum of exp(−½ (p − b)ᵀ Σ⁻¹ (p − b)) over all pixels p.
double TurnedSum(const Psf& psf);

}  // namespace gaussianpsf
