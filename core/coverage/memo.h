// The regions that a coverage shows, so that it is not painted again while they stay the same.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

class RegionsMemo {
 public:
  [[nodiscard]] bool Holds(const Regions& regions) const;
  void Keep(const Regions& regions);
  void Forget() { frame_ = {}; }

 private:
  Rect frame_;
  Shape shape_ = Shape::kRectangle;
  double feather_ = 0;
  std::vector<Box> boxes_;
  std::vector<std::uint8_t> peaks_;
  // A mask's memory may be written again, or freed, so it is known by its codes.
  std::vector<Mask> masks_;
  std::vector<std::uint8_t> codes_;
};

}  // namespace gaussianpsf
