// The end of all but a plain blur: strength, gain and coverage, and the one rounding.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/simd/sample.h"

namespace gaussianpsf {

// Strength and gain, for each sample of a row of interleaved channels:
//   filtered = saturate(blurred + original · (blurred − in) + gain · (blurred − zero))
// Before it saturates, its distance from `in` shrinks by the dead zone.
struct BlendFactors {
  // Any interleave divides the period, and a vector may start anywhere in it.
  static constexpr unsigned kPeriod = 12;
  template <class T>
  struct Terms {
    std::array<T, kPeriod + 32> original, gain, zero;
  };

  Sample precision = Sample::kFixed;  // Or floats.
  bool plain = true;                  // filtered = blurred
  bool gains = false;
  float dead_zone = 0;  // In codes.
  Terms<float> f32 = {};
  // The factors are Q15, over 2^headroom. The zeros are in fixed point.
  Terms<std::int16_t> fixed = {};
  int headroom = 0;
};

// filtered = in + strength · (zero + gain · (blurred − zero) − in)
struct ChannelFactors {
  double strength;
  double gain;
  int zero;
};

// For a pixel's channels, after a program whose result has this precision.
BlendFactors MakeBlendFactors(std::span<const ChannelFactors> channels, double dead_zone,
                              Sample precision, int bits);

// out = in + coverage · (filtered − in), rounded once. At full coverage plain factors give the very
// codes that a sum would have stored.
struct BlendRow {
  const BlendFactors* factors;
  const std::byte* in;
  const std::byte* blurred;
  Sample precision;              // Of `blurred`. Fixed point serves factors of either precision.
  const std::uint8_t* coverage;  // Null for all of it.
  std::byte* out;
  int count;
  Packing packing;
  bool ties_to_even;
  std::ptrdiff_t next_in;  // To prefetch.
  std::ptrdiff_t next_out;
};

void Blend(const BlendRow& row);

}  // namespace gaussianpsf
