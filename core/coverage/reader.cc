#include "core/coverage/reader.h"

#include <algorithm>
#include <cstring>

#include "core/simd/shuffles.h"

namespace gaussianpsf {

Span CoverageView::Shades(const Layer& layer, Rect samples) const {
  const int across = layer.subsampling_x;
  const int down = layer.subsampling_y * (scan == Scan::kProgressive ? 1 : 2);
  // A field may have a row that lies beyond the frame, and takes its last.
  const int top = std::min(samples.y.begin * down, coverage.frame().y.end - 1);
  const Span shades = coverage.Shades(
      {{samples.x.begin * across, samples.x.end * across}, {top, samples.y.end * down}});
  return invert ? Span{kCovered + 1 - shades.end, kCovered + 1 - shades.begin} : shades;
}

Extent CoverageReader::Read(int y, Span columns) {
  const int rows = layer_.subsampling_y;
  count_ = columns.size();
  if (rows <= 2) return ReadRows(rows * y, rows * (y + 1) - 1, columns, invert_, columns_);
  // Four rows, as two pairs.
  std::uint8_t* upper = columns_ + count_;
  std::uint8_t* lower = upper + count_;
  ReadRows(4 * y, 4 * y + 1, columns, false, upper);
  const bool whole = FrameRow(4 * y + 2) < coverage_.frame().y.end;
  if (whole) ReadRows(4 * y + 2, 4 * y + 3, columns, false, lower);
  return loops_.largest(upper, whole ? lower : upper, 1, invert_, columns_, count_);
}

Extent CoverageReader::CoverAllBut(std::uint8_t shade) {
  if (!std::memchr(columns_, shade, count_)) return Extent::kAll;
  if (std::memcmp(columns_, columns_ + 1, count_ - 1) == 0) return Extent::kNone;
  std::transform(columns_, columns_ + count_, columns_,
                 [shade](std::uint8_t own) -> std::uint8_t { return own == shade ? 0 : kCovered; });
  return Extent::kSome;
}

int CoverageReader::FrameRow(int row) const {
  return scan_ == Scan::kProgressive ? row : 2 * row + (scan_ == Scan::kBottomField ? 1 : 0);
}

// The frame may lack the second row.
Extent CoverageReader::ReadRows(int first, int second, Span columns, bool invert,
                                std::uint8_t* out) const {
  const int last = coverage_.frame().y.end - 1;
  const int upper = std::min(FrameRow(first), last);
  const int lower = FrameRow(second) > last ? upper : FrameRow(second);
  if (coverage_.Painted(upper).empty() && coverage_.Painted(lower).empty()) {
    std::fill_n(out, count_, invert ? kCovered : 0);
    return invert ? Extent::kAll : Extent::kNone;
  }
  const int left = columns.begin * layer_.subsampling_x;
  return loops_.largest(coverage_.Row(upper) + left, coverage_.Row(lower) + left,
                        layer_.subsampling_x, invert, out, count_);
}

const std::uint8_t* CoverageReader::Samples() {
  if (layer_.interleave() == 1) return columns();
  std::uint8_t* samples = columns_ + count_;
  const auto* line = reinterpret_cast<const std::byte*>(columns());
  BestShuffles().merge({line, line, line, line}, reinterpret_cast<std::byte*>(samples),
                       layer_.interleave(), 1, count_);
  return samples;
}

}  // namespace gaussianpsf
