// The factors with which a Blend applies strength and gain.
#pragma once

#include <span>

#include "core/simd/row_kernels.h"

namespace gaussianpsf {

// filtered = in + strength · (zero + gain · (blurred − zero) − in)
struct ChannelTone {
  double strength;
  double gain;
  int zero;
};

// For a pixel's channels, after a chain whose last sum computes in `lane`.
Tone MakeTone(std::span<const ChannelTone> channels, double dead_zone, Sample lane, int bits);

}  // namespace gaussianpsf
