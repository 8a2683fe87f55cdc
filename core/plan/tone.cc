#include "core/plan/tone.h"

#include <algorithm>
#include <cmath>

namespace gaussianpsf {

Tone MakeTone(std::span<const ChannelTone> channels, double dead_zone, Sample lane, int bits) {
  Tone tone{.dead_zone = static_cast<float>(dead_zone)};
  double largest = 0;
  for (std::size_t i = 0; i < tone.f32.zero.size(); ++i) {
    const ChannelTone& channel = channels[i % channels.size()];
    const double original = channel.strength - 1;
    const double gain = channel.strength * (channel.gain - 1);
    tone.f32.original[i] = static_cast<float>(original);
    tone.f32.gain[i] = static_cast<float>(gain);
    tone.f32.zero[i] = static_cast<float>(channel.zero);
    tone.gains |= gain != 0;
    largest = std::max(largest, std::abs(original) + std::abs(gain));
  }
  tone.plain = largest == 0;
  const auto [least, most] = std::ranges::minmax(channels, {}, &ChannelTone::strength);
  tone.only_strength = least.strength == most.strength && !tone.gains && dead_zone == 0;

  // Each bit of headroom doubles the blend's error, which with none is 0.016 of an 8-bit code.
  if (lane != Sample::kFixed || largest > (bits == 8 ? 4 : 0)) return tone;
  tone.lane = Sample::kFixed;
  while (largest > 1 << tone.headroom) ++tone.headroom;
  const auto q15 = [&](float factor) {
    return static_cast<std::int16_t>(
        std::min(32767.0F, std::round(std::ldexp(factor, 15 - tone.headroom))));
  };
  std::ranges::transform(tone.f32.original, tone.fixed.original.begin(), q15);
  std::ranges::transform(tone.f32.gain, tone.fixed.gain.begin(), q15);
  std::ranges::transform(tone.f32.zero, tone.fixed.zero.begin(),
                         [](float zero) { return static_cast<std::int16_t>(zero * kFixedOne); });
  return tone;
}

}  // namespace gaussianpsf
