// For each fast path, a case that people use and that takes it. The tests hold it against the
// reference and the general path there, and the benchmark shows what it earns.
#pragma once

#include <string_view>
#include <vector>

#include "tests/core/canvas.h"

namespace gaussianpsf::test {

struct RuleCase {
  std::string_view rule;
  std::string_view name;
  Kind kind;
  Scene scene;
  bool same_bytes = false;  // As without it.
  bool translucent = false;
};

inline std::vector<RuleCase> RuleCases() {
  Scene light = Blur(3);
  light.linear = Srgb();
  return {
      {"narrow-422", "YUY2 σ=1.4", Kind::kPacked422, Blur(1.4)},
      {"narrow", "NV12 σ=1.4", Kind::kSemiPlanar8, Blur(1.4)},
      {"halving", "BGRx σ=3", Kind::kRgbPadded8, Blur(3)},
      {"integer-spline", "NV12 σ=30", Kind::kSemiPlanar8, Blur(30)},
      {"doubling", "BGRx σ=3", Kind::kRgbPadded8, Blur(3)},
      {"mirrored-phases", "NV12 σ=30", Kind::kSemiPlanar8, Blur(30)},
      {"slide", "NV12 σ=20 by 0, at 40°", Kind::kSemiPlanar8, Turned(20, 0, 40), true},
      {"unrolled-sum", "P010 σ=1.4", Kind::kSemiPlanar10High, Blur(1.4), true},
      {"packed-weights", "translucent RGBA σ=12", Kind::kRgba8, Blur(12), true, true},
      {"fixed-weights", "translucent A420 σ=12", Kind::kPlanarAlpha420, Blur(12), false, true},
      {"packed-light", "BGRx σ=3, linear", Kind::kRgbPadded8, light, true},
      {"polynomial-light", "RGB σ=3, linear", Kind::kRgb8, light},
  };
}

}  // namespace gaussianpsf::test
