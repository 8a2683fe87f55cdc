#include "core/model/taps.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace gaussianpsf {
namespace {

constexpr double kQ15One = 32768;

// Rounds the running sum, not each tap, so that the total is exact and a flat picture keeps its
// level. The sum runs as the row kernels' does: mirrored pairs from the outside in, then the rest.
void Quantize(Taps& taps) {
  const int size = taps.size();
  const int products = size - taps.pairs;
  taps.q15.resize(size);
  double exact = 0;
  double rounded = 0;
  double misplaced = 0;
  double partial_sums = 0;
  for (int j = 0; j < products; ++j) {
    const int copies = j < taps.pairs ? 2 : 1;
    exact += copies * taps.f64[j];
    const double tap = std::max(0.0, std::round((exact * kQ15One - rounded) / copies));
    rounded += copies * tap;
    taps.q15[j] = static_cast<std::int16_t>(-tap);
    if (copies == 2) taps.q15[size - 1 - j] = taps.q15[j];
    misplaced += copies * std::abs(tap / kQ15One - taps.f64[j]);
    partial_sums += exact;
  }
  // Half the misplaced weight can sit on white and half on black. Each product rounds.
  taps.fixed_error = misplaced / 2 + products * kFixedRounding;
  // Each partial sum rounds; and, once over the whole weight, so do the taps, pairs and products.
  taps.float_error = (partial_sums + 3) * std::numeric_limits<float>::epsilon() / 2;
}

}  // namespace

Taps::Taps(int first_input, std::vector<double> unit_weights)
    : first(first_input), f64(std::move(unit_weights)), f32(f64.begin(), f64.end()) {
  while (pairs < size() / 2 && f64[pairs] == f64[size() - 1 - pairs]) ++pairs;
  Quantize(*this);
}

Span Resampling::Inputs(Span outputs) const {
  Span window = phases.front().inputs();
  for (const Taps& taps : phases) window = Hull(window, taps.inputs());
  const Span blocks = Blocks(outputs, up());
  return {blocks.begin * down + window.begin,
          (blocks.end - 1 + CeilDiv(window.size(), down)) * down + window.begin};
}

}  // namespace gaussianpsf
