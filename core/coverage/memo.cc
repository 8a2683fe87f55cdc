#include "core/coverage/memo.h"

#include <algorithm>
#include <tuple>

namespace gaussianpsf {
namespace {

auto AllButCodes(const Mask& mask) {
  return std::tuple(mask.width, mask.height, mask.black, mask.white, mask.place);
}

}  // namespace

bool RegionsMemo::Holds(const Regions& regions) const {
  if (regions.frame != frame_ || regions.shape != shape_ || regions.feather != feather_ ||
      !std::ranges::equal(regions.boxes, boxes_) || !std::ranges::equal(regions.peaks, peaks_) ||
      !std::ranges::equal(regions.masks, masks_, {}, AllButCodes, AllButCodes)) {
    return false;
  }
  const std::uint8_t* kept = codes_.data();
  for (const Mask& mask : regions.masks) {
    for (int y = 0; y < mask.height; ++y, kept += mask.width) {
      if (!std::equal(kept, kept + mask.width, mask.codes.At(y))) return false;
    }
  }
  return true;
}

void RegionsMemo::Keep(const Regions& regions) {
  Forget();  // In case there is no memory.
  boxes_.assign(regions.boxes.begin(), regions.boxes.end());
  peaks_.assign(regions.peaks.begin(), regions.peaks.end());
  masks_.assign(regions.masks.begin(), regions.masks.end());
  codes_.clear();
  for (const Mask& mask : regions.masks) {
    for (int y = 0; y < mask.height; ++y) {
      codes_.insert(codes_.end(), mask.codes.At(y), mask.codes.At(y, mask.width));
    }
  }
  shape_ = regions.shape;
  feather_ = regions.feather;
  frame_ = regions.frame;
}

}  // namespace gaussianpsf
