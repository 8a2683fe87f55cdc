// Pictures in memory for the core, in one layout of each kind, with garbage around every sample.
#pragma once

#include <array>
#include <vector>

#include "core/filter.h"
#include "tests/support/image.h"
#include "tests/support/random.h"

namespace gaussianpsf::test {

enum class Kind {
  kGray8,
  kSemiPlanar8,
  kPacked422,
  kRgb8,
  kRgbPadded8,
  kRgba8,
  kPlanarAlpha420,
  kGray16,
  kPlanar10,
  kSemiPlanar10High,
  kRgba16,
};
inline constexpr int kKinds = 11;
inline constexpr int k8BitKinds = 7;

// With curves, if the scene is in linear light.
Layout LayoutOf(Kind kind, int width, int height, const Scene& scene);

class Canvas {
 public:
  Canvas(Kind kind, int width, int height, Random& random);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  // All zeros, in this canvas's shape.
  [[nodiscard]] Image Blank() const;
  // Throws if the filter writes outside its samples.
  Image Run(Filter& filter, const Image& in, const Scene& scene, Executor* executor = nullptr);

 private:
  struct Memory {
    std::vector<std::byte> in;
    std::vector<std::byte> out;
  };

  template <class Visit>
  void ForEachSample(const Visit& visit) const;

  Layout layout_;
  std::array<Memory, kMaxChannels> memory_;
  Planes planes_;
};

// Runs the slices one after another, last first.
class Slices final : public Executor {
 public:
  explicit Slices(int count) : count_(count) {}
  [[nodiscard]] int threads() const override { return count_; }
  void Run(int count, const std::function<void(int)>& task) override {
    while (count > 0) task(--count);
  }

 private:
  int count_;
};

}  // namespace gaussianpsf::test
