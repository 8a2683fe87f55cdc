// Prints, for each CPU target, best first, a digest of many opaque 8-bit normalised blurs. Fails
// unless they are all the same. Another machine's digest must be that one too.
#include <algorithm>
#include <cstdint>
#include <iostream>
#include <set>

#include "tests/core/canvas.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {
namespace {

std::uint64_t Digest() {
  Random random(7);
  Filter filter;
  std::uint64_t digest = 0;
  for (int i = 0; i < 350; ++i) {
    const int width = random.Int(1, 300);
    const int height = random.Int(1, 16);
    Canvas canvas(static_cast<Kind>(i % k8BitKinds), width, height, random);
    Image in = canvas.Blank();
    random.Paint(in);
    if (in.back().role == kAlpha) std::ranges::fill(in.back().samples, 255);
    Scene scene = random.PlainBlur();
    scene.settings.strength = random.Pick({1.0, 1.0, 1.0, 0.25, -1.5});
    scene.settings.psf.quantize = random.OneIn(8);
    // Braces, as only they give the draws the same order on every platform.
    const AxisPsf cut{random.Real(10, 60), 0, random.Int(20, 90)};
    if (i % 10 == 0) scene.settings.psf = {cut, cut};
    if (i % 6 == 0) {
      scene.regions = random.Rects(3, width, height);
      scene.invert = random.OneIn(2);
      scene.settings.isolate = random.OneIn(2);
    }
    if (i % 12 == 1) {
      scene = random.VaryingBlur();
      scene.masks = {random.AnyMap(width, height)};
    }
    for (const Component& component : canvas.Run(filter, in, scene)) {
      // FNV-1a's step.
      for (const double sample : component.samples) {
        digest = (digest ^ static_cast<std::uint64_t>(sample)) * 0x100000001b3;
      }
    }
  }
  return digest;
}

int Main() {
  std::set<std::uint64_t> digests;
  for (const std::int64_t target : Targets()) {
    const ScopedTarget scope(target);
    const std::uint64_t digest = Digest();
    std::cout << BestShuffles().target << " " << std::hex << digest << "\n";
    digests.insert(digest);
  }
  return digests.size() == 1 ? 0 : 1;
}

}  // namespace
}  // namespace gaussianpsf::test

int main() { return gaussianpsf::test::Main(); }
