#include "core/model/curve.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace gaussianpsf {

// Up to 8 bits the nearest entry is read, and 512 an octave keep it within a quarter of a code.
// Deeper codes are interpolated, and 1024 keep the kinks of BT.709 and the like within their share.
Curve::Curve(const std::function<double(double)>& decode,
             const std::function<double(double)>& encode, CodeRange range, double promised)
    : tolerance(0.7 * promised), light(1U << range.bits), step_bits(range.bits > 8 ? 13 : 14) {
  const double scale = range.white - range.black;
  for (int code = 0; code < std::ssize(light); ++code) {
    const double signal = (code - range.black) / scale;
    // Some curves miss the ends by a hair, which the kernels must recognise.
    light[code] = static_cast<float>(signal > 0 && signal < 1 ? decode(signal)
                                                              : std::clamp(signal, 0.0, 1.0));
  }
  const std::uint32_t step = 1U << step_bits;
  for (auto bits = std::bit_cast<std::uint32_t>(kLeastLight);
       bits <= std::bit_cast<std::uint32_t>(1.0F) + step; bits += step) {
    const double signal = encode(std::min(1.0F, std::bit_cast<float>(bits)));
    codes.push_back(static_cast<float>(range.black + scale * std::clamp(signal, 0.0, 1.0)));
  }
  codes.front() = static_cast<float>(range.black);
}

}  // namespace gaussianpsf
