// A narrow, symmetric blur of 8-bit codes, as the small integers that byte multiply-adds take.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/cpu/context.h"

namespace gaussianpsf {

// Across, on bytes, a sample is a sum of groups, each of two terms. A term is the sample itself, or
// the rounded mean of the two at some distance. The first group has no scale: it sets the unit of
// the sum, which the weights down then bring to fixed point.
struct NarrowTaps {
  static constexpr int kMaxRadius = 8;
  static constexpr int kMaxRadiusWithTies = 3;  // Down, where ties must go to even.

  // scale · (ratio[0] · term[0] + ratio[1] · term[1])
  struct Group {
    std::array<int, 2> ratio;  // Their sum is at most 128, so that nothing saturates.
    std::int16_t scale;        // Q15.
  };

  // Of a group's terms. With an even radius, those of the first are the nearest two samples
  // themselves, which spares the heaviest pair the error of a mean.
  static constexpr std::array<int, 2> Distances(int radius, int group) {
    if (radius % 2 == 1) return {2 * group, 2 * group + 1};
    return group == 0 ? std::array{1, 1} : std::array{group == 1 ? 0 : 2 * group - 1, 2 * group};
  }

  double rounding = 0;  // The most that arithmetic adds to the error, as a share of full scale.
  int radius_x = 0;
  std::vector<Group> groups;  // radius_x / 2 + 1 of them.
  // Q15, from the centre outward: of the middle row, and of the mean of each two mirrored ones.
  std::vector<std::int16_t> down;
  // Means round up. This much is taken off at the end, to make up for that.
  std::int16_t excess = 0;
  // Distances across are in halves of a pixel, and the odd ones weigh nothing. Then the taps of
  // packed 4:2:2's chroma lie at the same bytes as luma's.
  bool dilated = false;
  // For a row whose odd bytes have other taps, of the same radii.
  std::shared_ptr<const NarrowTaps> of_odd_bytes = nullptr;

  [[nodiscard]] const NarrowTaps& odd() const { return of_odd_bytes ? *of_odd_bytes : *this; }
  [[nodiscard]] int radius_y() const { return static_cast<int>(down.size()) - 1; }
};

// Symmetric kernels, with all their taps.
struct NarrowBlur {
  const Kernel& x;
  const Kernel& y;
  bool dilated = false;  // As in NarrowTaps.
};

// Of a graph that is a blur across, and one down.
inline NarrowBlur BlurOf(const Graph& graph, bool dilated) {
  const auto kernel = [&](int node) -> const Kernel& {
    return std::get<Resample>(graph.nodes[node].kind).filter.phases[0];
  };
  return {kernel(1), kernel(2), dilated};
}

// In vector instructions.
constexpr int NarrowCost(int radius_x, int radius_y) {
  return radius_x / 2 * 8 + radius_x + 6 * radius_y;
}

// Taps for each, with the quickest radii that keep all within the budget; or none.
std::vector<NarrowTaps> FitNarrow(std::span<const NarrowBlur> blurs, Budget budget);

}  // namespace gaussianpsf
