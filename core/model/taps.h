// A weighted sum's taps, in each precision that the row kernels compute in.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "core/model/geometry.h"

namespace gaussianpsf {

// Fixed point holds a code in 15 bits, which leaves room for half a code of error above white.
constexpr int FixedBits(int code_bits) { return 15 - code_bits; }

// Half a unit, as a share of full scale at 8 bits or more.
inline constexpr double kFixedRounding = 0.5 / (255 << FixedBits(8));
inline constexpr double kFloatRounding = std::numeric_limits<float>::epsilon() / 2;

// For 8-bit codes.
inline constexpr int kFixedBits = FixedBits(8);
inline constexpr int kFixedOne = 1 << kFixedBits;
inline constexpr double kQ15One = 32768;

// The weights of a short spline as whole numbers, one for each product as Taps has them. To stay
// within 16 bits, the sum is halved after the first `early` products, and shifted at the end.
struct WholeWeights {
  // A tap's in the lower byte, and its mirror image's in the upper. The middle tap has none.
  std::vector<std::int16_t> weights;
  int early = 0;
  int shift = 0;
};

// out[x] = Σ weight[j] · in[x + first + j], with weights that are not negative and sum to 1.
struct Taps {
  Taps(int first_input, std::vector<double> unit_weights);

  [[nodiscard]] int size() const { return static_cast<int>(f64.size()); }
  [[nodiscard]] Span inputs() const { return {first, first + size()}; }
  bool operator==(const Taps& other) const { return first == other.first && f64 == other.f64; }

  int first;
  // This many taps equal their mirror image: their samples are added before the multiply.
  int pairs = 0;
  std::vector<double> f64;
  std::vector<float> f32;
  // Q15, one for each product: a pair's multiplies the mean of its two samples. That cannot hold 1,
  // so a lone tap's sum only copies.
  std::vector<std::int16_t> q15;
  WholeWeights whole;  // None, unless someone has found them.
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
  [[nodiscard]] Span BlockInputs() const { return Inputs({0, 1}); }
  [[nodiscard]] bool IsIdentity() const { return up() == 1 && BlockInputs() == Span{0, 1}; }
  bool operator==(const Resampling&) const = default;
};

}  // namespace gaussianpsf
