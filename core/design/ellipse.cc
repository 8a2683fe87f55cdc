#include "core/design/ellipse.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace gaussianpsf {
namespace {

constexpr double kDegree = std::numbers::pi / 180;

// A thinner streak would fall between the samples.
constexpr double kThinnest = 0.5;

}  // namespace

Ellipse EllipseOf(const Psf& psf) {
  const double cos = std::cos(psf.angle * kDegree);
  const double sin = std::sin(psf.angle * kDegree);
  const double along = psf.x.sigma * psf.x.sigma;
  const double across = psf.y.sigma * psf.y.sigma;
  return {along * cos * cos + across * sin * sin, (along - across) * cos * sin,
          along * sin * sin + across * cos * cos};
}

Psf Resolved(Psf psf) {
  if (psf.turned()) {
    for (AxisPsf* axis : {&psf.x, &psf.y}) *axis = {axis->sigma, axis->center};
    psf.quantize = false;
  } else if (std::fmod(std::exchange(psf.angle, 0), 180) != 0) {
    std::swap(psf.x.sigma, psf.y.sigma);
  }
  return psf;
}

Psf SubsampleTurned(const Psf& psf, int factor_x, int factor_y) {
  const auto [xx, xy, yy] = EllipseOf(psf).Reduced(factor_x, factor_y);
  const double longer = std::sqrt((xx + yy) / 2 + std::hypot((xx - yy) / 2, xy));
  // From the area, as a difference of the same two terms would lose its digits.
  const double area = psf.x.sigma * psf.y.sigma / factor_x / factor_y;
  Psf result = psf;
  result.x = {std::max(longer, kThinnest), psf.x.center / factor_x};
  result.y = {std::max(area / result.x.sigma, kThinnest), psf.y.center / factor_y};
  result.angle = std::atan2(2 * xy, xx - yy) / 2 / kDegree;
  return Resolved(result);
}

// By Poisson's formula it is the integral, times a sum of waves that fade within a few terms.
double TurnedSum(const Psf& psf) {
  constexpr double kTau = 2 * std::numbers::pi;
  constexpr int kWaves = 3;
  const Psf shown = SubsampleTurned(psf, 1, 1);
  const auto [xx, xy, yy] = EllipseOf(shown);
  double waves = 0;
  for (int v = -kWaves; v <= kWaves; ++v) {
    for (int u = -kWaves; u <= kWaves; ++u) {
      waves += std::exp(-kTau * kTau / 2 * (xx * u * u + 2 * xy * u * v + yy * v * v)) *
               std::cos(kTau * (u * psf.x.center + v * psf.y.center));
    }
  }
  return kTau * shown.x.sigma * shown.y.sigma * waves;
}

}  // namespace gaussianpsf
