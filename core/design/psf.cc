#include "core/design/psf.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/design/ellipse.h"

namespace gaussianpsf {
namespace {

// g(9σ) = 2.6e-18
constexpr double kReachInSigmas = 9;

double Decay(double squared_distance, double sigma) {
  return squared_distance == 0 ? 1 : std::exp(-squared_distance / (2 * sigma * sigma));
}

bool Integrates(const AxisPsf& axis) { return axis.sampling == Sampling::kArea && axis.sigma > 0; }

// The share of a Gaussian that falls on a pixel at this distance from its centre.
double Share(double distance, double sigma) {
  const auto beyond = [&](double edge) {
    return std::erfc(edge / sigma / std::numbers::sqrt2) / 2;
  };
  return beyond(std::abs(distance) - 0.5) - beyond(std::abs(distance) + 0.5);
}

// g at the tap nearest the centre.
double Peak(const AxisPsf& axis) {
  const double offset = axis.center - std::round(axis.center);
  if (Integrates(axis)) {
    return axis.sigma * std::sqrt(2 * std::numbers::pi) * Share(offset, axis.sigma);
  }
  return axis.sigma == 0 ? 1 : Decay(offset * offset, axis.sigma);
}

// g / Peak, which unlike g cannot underflow to all zeros when σ is tiny and the centre fractional.
Kernel Unscaled(const AxisPsf& axis) {
  int radius = static_cast<int>(std::ceil(kReachInSigmas * axis.sigma));
  if (axis.radius > 0) radius = std::min(radius, axis.radius);
  // Light spreads toward the centre, so a result reads from the opposite side.
  const double middle = -std::round(axis.center);
  const double offset = -axis.center - middle;
  const double nearest = Integrates(axis) ? Share(offset, axis.sigma) : 1;
  const auto at = [&](int x) {
    if (Integrates(axis)) return Share(x - offset, axis.sigma) / nearest;
    return Decay(x * (x - 2 * offset), axis.sigma);  // (x − offset)² − offset²
  };
  Kernel kernel{static_cast<int>(middle) - radius, std::vector<double>(2 * radius + 1)};
  for (int x = 0; x <= radius; ++x) {
    const double right = at(x);
    kernel.weights[radius + x] = right;
    kernel.weights[radius - x] = offset == 0 ? right : at(-x);
  }
  return kernel;
}

Kernel Rounded(const AxisPsf& axis, double amplitude) {
  Kernel kernel = Evaluate(axis);
  for (double& weight : kernel.weights) weight = std::round(amplitude * weight);
  return kernel;
}

}  // namespace

Kernel Evaluate(const AxisPsf& axis) {
  Kernel kernel = Unscaled(axis);
  const double peak = Peak(axis);
  for (double& weight : kernel.weights) weight *= peak;
  return kernel;
}

double Tap(const AxisPsf& axis, double distance) {
  return Integrates(axis) ? Share(distance, axis.sigma) : Decay(distance * distance, axis.sigma);
}

Kernel UnitKernel(const Psf& psf, const AxisPsf& axis) {
  Kernel kernel = Rounds(psf) ? Rounded(axis, psf.amplitude) : Unscaled(axis);
  Normalize(kernel);
  return kernel;
}

double Gain(const Psf& psf) {
  if (psf.normalize) return 1;
  if (psf.turned()) return psf.amplitude * TurnedSum(psf);
  if (!Rounds(psf)) return psf.amplitude * Evaluate(psf.x).Total() * Evaluate(psf.y).Total();
  return Rounded(psf.x, psf.amplitude).Total() * Rounded(psf.y, psf.amplitude).Total() /
         std::round(psf.amplitude);
}

bool RoundsToNothing(const Psf& psf) {
  return psf.quantize && std::round(psf.amplitude * std::min(Peak(psf.x), Peak(psf.y))) == 0;
}

bool Rounds(const Psf& psf) { return psf.quantize && !RoundsToNothing(psf); }

Psf Subsample(const Psf& psf, int factor_x, int factor_y) {
  if (psf.turned()) return SubsampleTurned(psf, factor_x, factor_y);
  const auto divide = [](const AxisPsf& axis, int factor) {
    return AxisPsf{axis.sigma / factor, axis.center / factor, CeilDiv(axis.radius, factor),
                   axis.sampling};
  };
  Psf result = psf;
  result.x = divide(psf.x, factor_x);
  result.y = divide(psf.y, factor_y);
  result.quantize = Rounds(psf);
  return result;
}

}  // namespace gaussianpsf
