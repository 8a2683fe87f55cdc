// Seeded pictures and settings for property tests. The same seed gives the same on every platform.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>
#include <span>

#include "tests/support/image.h"

namespace gaussianpsf::test {

class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  // Both ends included.
  int Int(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  // In steps of 1/1024, which keeps them exact.
  double Real(int low, int high) { return Int(low * 1024, high * 1024) / 1024.0; }
  bool OneIn(int times) { return Int(1, times) == 1; }
  template <class T>
  T Pick(std::initializer_list<T> choices) {
    return choices.begin()[Int(0, static_cast<int>(choices.size()) - 1)];
  }

  void Garbage(std::span<std::byte> bytes);
  // Noise, or black and white blocks, whose edges bring out the worst of an approximation. Alpha
  // is opaque half of the time.
  void Paint(Image& image);

  // Often at or near a multiple of 45°.
  double Angle();
  // Any σ, angle, radius, centre and border, normalised.
  Scene PlainBlur();
  // And any value of every other setting.
  Scene AnySettings();
  // Rectangles within a frame of this size, some empty.
  std::vector<Rect> Rects(int count, int width, int height);
  // Gives a scene boxes of any shape and feather, some overhanging, and any `invert` and `isolate`.
  void AddShapes(Scene& scene, int width, int height);
  // Of any size, in either range.
  Component AnyMask();
  // Any settings that go with `vary`, with no region yet.
  Scene VaryingBlur();
  // A mask of a frame's own size: a ramp, noise, or a hard edge.
  PlacedMask AnyMap(int width, int height);

 private:
  std::mt19937 engine_;
};

}  // namespace gaussianpsf::test
