#include "core/plan/spline.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace gaussianpsf {
namespace {

// The transpose of a reduction, which also undoes the half-sample shift of an even-sized spline.
Resampling Expansion(const Resampling& reduction) {
  const Taps& spline = reduction.phases.front();
  const int factor = reduction.down;
  Resampling expansion;
  for (int phase = 0; phase < factor; ++phase) {
    const int first = CeilDiv(phase - spline.inputs().end + 1, factor);
    std::vector<double> weights;
    weights.reserve(CeilDiv(spline.size(), factor));
    for (int j = phase - first * factor - spline.first; j >= 0; j -= factor) {
      weights.push_back(factor * spline.f64[j]);
    }
    expansion.phases.emplace_back(first, std::move(weights));
  }
  return expansion;
}

// Those that sum to 512 fit too, as all but their smallest are even.
WholeWeights WholeNumbers(Spline spline, const Taps& taps) {
  const int bits =
      spline.order * std::countr_zero(static_cast<unsigned>(spline.factor)) + spline.means;
  if (bits > kFixedBits + 2) return {};
  WholeWeights whole{.shift = bits > kFixedBits ? 1 : 0};
  for (int j = 0; j < taps.size() - taps.pairs; ++j) {
    const double weight = taps.f64[j] * (kFixedOne << whole.shift);
    if (weight != std::floor(weight)) whole.early = j + 1;
  }
  for (int j = 0; j < taps.size() - taps.pairs; ++j) {
    const int unit = kFixedOne << whole.shift << (j < whole.early ? 1 : 0);
    whole.weights.push_back(
        static_cast<std::int16_t>(taps.f64[j] * unit * (j < taps.pairs ? 257 : 1)));
  }
  return whole;
}

}  // namespace

// At order 7 a halving's weights sum to 128, which is all that a byte multiply-add holds.
bool Raise(Spline& spline, bool first, int max_order, const AxisLimits& limits) {
  const int order = spline.order + (limits.fixed && spline.factor == 2 ? 2 : 1);
  if (order > max_order || (first && limits.halved && order > 7)) return false;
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

AxisPlan Rungs(std::span<const Spline> splines) {
  AxisPlan plan;
  for (const Spline& spline : splines) {
    Kernel kernel = Weights(spline);
    Resampling& reduction = plan.reduce.emplace_back(Resampling{spline.factor});
    // As near to centred on its block as can be.
    const int first = (spline.factor - kernel.size()) / 2;
    reduction.phases.emplace_back(first, std::move(kernel.weights));
    reduction.phases.front().whole = WholeNumbers(spline, reduction.phases.front());
    plan.expand.insert(plan.expand.begin(), Expansion(reduction));
  }
  return plan;
}

}  // namespace gaussianpsf
