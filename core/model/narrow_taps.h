// A narrow, symmetric blur of 8-bit codes, as the small integers that byte multiply-adds take.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gaussianpsf {

// Across, on bytes, a sample becomes
//   nearest · (in[−1] + in[1]) + Σ scale · (ratio[0] · term[0] + ratio[1] · term[1])
// over the groups, where a term is the rounded mean of the two samples at its distance. That is in
// whatever unit makes `nearest` a whole number; the weights down bring it to fixed point.
struct NarrowTaps {
  static constexpr int kMaxGroups = 4;
  static constexpr int kMaxRadius = 8;
  static constexpr int kMaxRadiusWithTies = 2;  // Down, where ties must go to even.

  struct Group {
    std::array<int, 2> distances;  // The first group's first is 0: the sample itself.
    std::array<int, 2> ratio;      // Their sum is at most 128, so that nothing saturates.
    std::int16_t scale;            // Q15.
  };

  int nearest = 0;
  std::vector<Group> groups;
  // Q15, from the centre outward: of the middle row, and of the mean of each two mirrored ones.
  std::vector<std::int16_t> down;
  // Means round up, which adds this much on average. It is taken off at the end.
  std::int16_t excess = 0;

  [[nodiscard]] int radius_x() const { return groups.back().distances[1]; }
  [[nodiscard]] int radius_y() const { return static_cast<int>(down.size()) - 1; }
};

}  // namespace gaussianpsf
