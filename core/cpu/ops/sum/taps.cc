#include "core/cpu/ops/sum/taps.h"

#include <algorithm>
#include <cmath>

namespace gaussianpsf {
namespace {

// Rounds the running sum, not each tap, so that the total is exact and a flat picture keeps its
// level. The sum runs as the loops' does: mirrored pairs from the outside in, then the rest.
void Quantize(Taps& taps) {
  const int products = taps.size() - taps.pairs;
  taps.q15.resize(products);
  double exact = 0;
  double rounded = 0;
  double misplaced = 0;
  double partial_sums = 0;
  for (int j = 0; j < products; ++j) {
    const double weight = (j < taps.pairs ? 2 : 1) * taps.f64[j];
    exact += weight;
    const double tap = std::clamp(std::round(exact * kQ15One - rounded), 0.0, kQ15One - 1);
    rounded += tap;
    taps.q15[j] = static_cast<std::int16_t>(tap);
    misplaced += std::abs(tap / kQ15One - weight);
    partial_sums += exact;
  }
  // Half the misplaced weight can sit on white and half on black. Each product rounds; and, once
  // over the whole weight, so do the pairs' means.
  taps.fixed_error = (misplaced + 1 - rounded / kQ15One) / 2 +
                     (products + (taps.pairs > 0 ? 1 : 0)) * kFixedRounding;
  // Each partial sum rounds; and, once over the whole weight, so do the taps, pairs and products.
  taps.float_error = (partial_sums + 3) * kFloatRounding;
}

}  // namespace

Taps::Taps(std::span<const double> weights)
    : f64(weights.begin(), weights.end()), f32(f64.begin(), f64.end()) {
  // Two taps alone would be one pair with a weight of 1.
  while (size() > 2 && pairs < size() / 2 && f64[pairs] == f64[size() - 1 - pairs]) ++pairs;
  Quantize(*this);
}

}  // namespace gaussianpsf
