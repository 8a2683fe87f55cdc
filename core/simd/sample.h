// The types that a row can hold.
#pragma once

#include <array>
#include <limits>

#include "core/model/picture.h"

namespace gaussianpsf {

// A picture's own words, or one of the three precisions that results are computed in.
enum class Sample { kByte, kUint16, kFixed, kFloat, kDouble };

constexpr int SizeOf(Sample sample) {
  constexpr std::array<int, 5> kSizes = {1, 2, 2, 4, 8};
  return kSizes[static_cast<int>(sample)];
}

constexpr Sample SampleOf(const Packing& packing) {
  return packing.word_bytes == 1 ? Sample::kByte : Sample::kUint16;
}

// Fixed point holds a code in 15 bits, which leaves room for half a code of error above white.
constexpr int FixedBits(int code_bits) { return 15 - code_bits; }

// Half a unit, as a share of full scale at 8 bits or more.
inline constexpr double kFixedRounding = 0.5 / (255 << FixedBits(8));
inline constexpr double kFloatRounding = std::numeric_limits<float>::epsilon() / 2;

// For 8-bit codes.
inline constexpr int kFixedBits = FixedBits(8);
inline constexpr int kFixedOne = 1 << kFixedBits;
inline constexpr double kQ15One = 32768;

}  // namespace gaussianpsf
