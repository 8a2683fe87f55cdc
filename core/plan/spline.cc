#include "core/plan/spline.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace gaussianpsf {
namespace {

bool OnBytes(int factor, const AxisLimits& limits) { return limits.halved && factor == 2; }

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
  const int bits = spline.order * std::countr_zero(static_cast<unsigned>(spline.factor));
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

// Bytes are multiplied in pairs, so they need an even number of taps. At order 7 those sum to 128,
// which is all that the multiply-add holds.
Spline Lowest(int factor, const AxisLimits& limits) {
  return {factor, OnBytes(factor, limits) ? 3 : 2};
}

bool Raise(Spline& spline, int max_order, const AxisLimits& limits) {
  const bool on_bytes = OnBytes(spline.factor, limits);
  const int order = spline.order + (on_bytes ? 2 : 1);
  if (order > max_order || (on_bytes && order > 7)) return false;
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
    leak += std::pow(2 * sigma * std::sin(std::numbers::pi * m / spline.factor), -spline.order);
  }
  return kMargin * leak * kDerivativeNorm[spline.order];
}

Kernel Weights(Spline spline) {
  const int size = spline.order * (spline.factor - 1) + 1;
  Kernel kernel{-(size - 1) / 2, std::vector<double>(size)};
  std::vector<double>& weights = kernel.weights;
  weights[0] = 1;
  for (int n = 0; n < spline.order; ++n) {
    for (int i = size - 1; i >= 0; --i) {
      for (int j = std::max(0, i - spline.factor + 1); j < i; ++j) weights[i] += weights[j];
      weights[i] /= spline.factor;
    }
  }
  return kernel;
}

AxisPlan Rungs(std::span<const Spline> splines) {
  AxisPlan plan;
  for (const Spline& spline : splines) {
    Kernel kernel = Weights(spline);
    Resampling& reduction = plan.reduce.emplace_back(Resampling{spline.factor});
    reduction.phases.emplace_back(kernel.first, std::move(kernel.weights));
    reduction.phases.front().whole = WholeNumbers(spline, reduction.phases.front());
    plan.expand.insert(plan.expand.begin(), Expansion(reduction));
  }
  return plan;
}

}  // namespace gaussianpsf
