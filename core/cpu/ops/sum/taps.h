// A weighted sum's taps, in each precision.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/simd/sample.h"

namespace gaussianpsf {

// Their weights are not negative, and sum to 1.
struct Taps {
  explicit Taps(std::span<const double> weights);

  [[nodiscard]] int size() const { return static_cast<int>(f64.size()); }
  // The most that a sum's rounding can add to its error, as a share of full scale.
  [[nodiscard]] double Error(Sample precision) const {
    if (precision == Sample::kDouble) return 0;
    return precision == Sample::kFixed ? fixed_error : float_error;
  }

  // This many taps equal their mirror image: their samples are added before the multiply.
  int pairs = 0;
  std::vector<double> f64;
  std::vector<float> f32;
  // Q15, one for each product: a pair's multiplies the mean of its two samples. That cannot hold 1,
  // so a lone tap's sum only copies.
  std::vector<std::int16_t> q15;
  double fixed_error = 0;
  double float_error = 0;
};

}  // namespace gaussianpsf
