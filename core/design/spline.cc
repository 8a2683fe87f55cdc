#include "core/design/spline.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace gaussianpsf {

// Where the first level must be a halving, its weights stay whole 128ths.
bool Raise(Spline& spline, bool first, int max_order, const AxisLimits& limits) {
  const int order = spline.order + (limits.odd_halvings && spline.factor == 2 ? 2 : 1);
  if (order > max_order || (first && limits.first_factor == 2 && order > 7)) return false;
  spline.order = order;
  return true;
}

// The spline's response near the m-th image of zero frequency is (δ / (2·sin(πm/f)))ⁿ at a distance
// δ, so each image leaks the n-th derivative of the Gaussian. That is the leading order only, which
// the margin makes a bound wherever a σ of 1.1 reduced samples remains.
double Alias(Spline spline, double sigma) {
  constexpr double kMargin = 0.8;
  double leak = 0;
  for (int m = 1; m < spline.factor; ++m) {
    const double angle = std::numbers::pi * m / spline.factor;
    const int means = m % 2 * spline.means;
    leak += std::pow(2 * sigma * std::sin(angle), -spline.order) *
            std::pow(4 * sigma / spline.factor, -means) * kDerivativeNorm[spline.order + means];
  }
  return kMargin * leak;
}

Kernel Weights(Spline spline) {
  const int apart = spline.factor / 2;
  const int size = spline.order * (spline.factor - 1) + spline.means * apart + 1;
  Kernel kernel{-(size - 1) / 2, std::vector<double>(size)};
  std::vector<double>& weights = kernel.weights;
  weights[0] = 1;
  for (int n = 0; n < spline.order; ++n) {
    for (int i = size - 1; i >= 0; --i) {
      for (int j = std::max(0, i - spline.factor + 1); j < i; ++j) weights[i] += weights[j];
      weights[i] /= spline.factor;
    }
  }
  for (int n = 0; n < spline.means; ++n) {
    for (int i = size - 1; i >= 0; --i) {
      weights[i] = (weights[i] + (i < apart ? 0 : weights[i - apart])) / 2;
    }
  }
  return kernel;
}

// The transpose of the decimation, which also undoes the half-sample shift of an even-sized spline.
Kernel PhaseOf(const Kernel& decimator, int factor, int phase) {
  Kernel kernel{CeilDiv(phase - decimator.span().end + 1, factor)};
  kernel.weights.reserve(CeilDiv(decimator.size(), factor));
  for (int j = phase - kernel.first * factor; j >= decimator.first; j -= factor) {
    kernel.weights.push_back(factor * decimator.At(j));
  }
  return kernel;
}

AxisDesign Levels(std::span<const Spline> splines) {
  AxisDesign design;
  for (const Spline& spline : splines) {
    Kernel kernel = Weights(spline);
    // As near to centred on its block as can be.
    kernel.first = (spline.factor - kernel.size()) / 2;
    Polyphase& interpolation = *design.interpolations.emplace(design.interpolations.begin());
    for (int phase = 0; phase < spline.factor; ++phase) {
      interpolation.phases.push_back(PhaseOf(kernel, spline.factor, phase));
    }
    design.decimations.push_back({spline.factor, {std::move(kernel)}});
  }
  return design;
}

}  // namespace gaussianpsf
