// A weighted sum's taps, in each precision that the row kernels compute in.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/geometry.h"

namespace gaussianpsf {

// Fixed point holds an 8-bit code as (code − 127.5) · 128. Centred so, two samples add without
// overflow in 16 bits, even when each is half a code off.
inline constexpr int kFixedBits = 7;
inline constexpr int kFixedOne = 1 << kFixedBits;
inline constexpr int kFixedBias = 255 * kFixedOne / 2;

// out[x] = Σ weight[j] · in[x + first + j], with weights that are not negative and sum to 1.
struct Taps {
  Taps(int first_input, std::vector<double> unit_weights);

  [[nodiscard]] int size() const { return static_cast<int>(f64.size()); }
  [[nodiscard]] Span inputs() const { return {first, first + size()}; }

  int first;
  // This many taps equal their mirror image: their samples are added before the multiply.
  int pairs = 0;
  std::vector<double> f64;
  std::vector<float> f32;
  // Q15, negated because 16 bits hold −1 but not +1. They sum to exactly −1.
  std::vector<std::int16_t> q15;
  // The most that a sum's rounding can add to its error, as a share of full scale.
  double fixed_error = 0;
  double float_error = 0;
};

inline constexpr int kMaxFactor = 8;

// A filter along one axis, which may also change the resolution: with up = phases.size(),
//   out[m·up + p] = Σ phases[p].weight[j] · in[m·down + phases[p].first + j]
struct Resampling {
  int down = 1;
  std::vector<Taps> phases;

  [[nodiscard]] int up() const { return static_cast<int>(phases.size()); }
  // The inputs that `outputs` depend on, rounded out to whole blocks of both.
  [[nodiscard]] Span Inputs(Span outputs) const;
  [[nodiscard]] bool IsIdentity() const { return up() == 1 && Inputs({0, 1}) == Span{0, 1}; }
};

}  // namespace gaussianpsf
