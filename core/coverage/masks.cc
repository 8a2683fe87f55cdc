#include "core/coverage/masks.h"

#include <algorithm>

#include "core/simd/sample.h"

namespace gaussianpsf {
namespace {

// Where a pixel lies among the `size` samples that are stretched over `extent` pixels from `start`.
double Position(int pixel, double start, double extent, int size) {
  return std::clamp((pixel + 0.5 - start) * (size / extent) - 0.5, 0.0, size - 1.0);
}

// In 16 bits throughout, which the compiler makes vectors of.
void ToLevels(const Mask& mask, const std::uint8_t* codes, std::int16_t* levels) {
  const auto black = static_cast<std::uint8_t>(mask.black);
  const auto white = static_cast<std::uint8_t>(mask.white);
  const auto scale = static_cast<std::uint16_t>(CeilDiv(kCovered * kFixedOne << 8, white - black));
  std::transform(codes, codes + mask.width, levels, [=](std::uint8_t code) {
    const auto above =
        static_cast<std::uint16_t>((std::min(std::max(code, black), white) - black) << 8);
    return static_cast<std::int16_t>(std::uint32_t{above} * scale >> 16U);
  });
}

}  // namespace

void MaskPainter::Paint(const Mask& mask, Span rows, Coverage& coverage) {
  const Rect area = mask.place.Within({coverage.frame().x, rows});
  if (area.empty()) return;
  stretches_.clear();
  shares_.resize(area.x.size() + kCacheLine);
  for (int x = area.x.begin; x < area.x.end; ++x) {
    const double position = Position(x, mask.place.x, mask.place.width, mask.width);
    const int before = static_cast<int>(position);
    if (stretches_.empty() || stretches_.back().before != before) stretches_.push_back({before});
    stretches_.back().end = x + 1 - area.x.begin;
    shares_[x - area.x.begin] = static_cast<std::int16_t>((position - before) * 32768);
  }
  for (Row& row : rows_) row.y = -1;
  for (int y = area.y.begin; y < area.y.end; ++y) {
    const double position = Position(y, mask.place.y, mask.place.height, mask.height);
    const int upper = static_cast<int>(position);
    BestCoverageLoops().interpolate(
        Stretched(mask, upper), Stretched(mask, std::min(upper + 1, mask.height - 1)),
        position - upper, coverage.Paint(y, area.x) + area.x.begin, area.x.size());
  }
}

const std::int16_t* MaskPainter::Stretched(const Mask& mask, int y) {
  Row& row = rows_[y % 2];
  const bool same_width = mask.place.width == mask.width;
  if (row.y != y) {
    row.y = y;
    std::vector<std::int16_t>& levels = same_width ? row.levels : levels_;
    levels.resize(mask.width + 1);  // The last column takes no share of the spare one.
    ToLevels(mask, mask.codes.At(y), levels.data());
    if (!same_width) {
      row.levels.resize(shares_.size());
      BestCoverageLoops().stretch(levels.data(), stretches_, shares_.data(), row.levels.data());
    }
  }
  return row.levels.data() + (same_width ? stretches_.front().before : 0);
}

}  // namespace gaussianpsf
