#include "core/coverage/reader.h"

#include <algorithm>

namespace gaussianpsf {

void CoverageReader::Start(const Coverage& coverage, bool invert, const Layer& layer, Scan scan,
                           const RowKernels& kernels) {
  coverage_ = &coverage;
  invert_ = invert;
  layer_ = &layer;
  scan_ = scan;
  kernels_ = &kernels;
  const std::size_t width = coverage.frame().x.size();
  columns_.resize(width);
  samples_.resize(width * kMaxChannels);
}

Extent CoverageReader::Read(int y, Span columns) {
  const auto frame_row = [&](int row) {
    if (scan_ != Scan::kProgressive) row = 2 * row + (scan_ == Scan::kBottomField ? 1 : 0);
    return row;
  };
  // A block has one or two rows, of which the frame may lack the second.
  const int last = coverage_->frame().y.end - 1;
  const int upper = std::min(frame_row(y * layer_->subsampling_y), last);
  int lower = frame_row((y + 1) * layer_->subsampling_y - 1);
  if (lower > last) lower = upper;

  count_ = columns.size();
  if (coverage_->Painted(upper).empty() && coverage_->Painted(lower).empty()) {
    std::fill_n(columns_.begin(), count_, invert_ ? kCovered : 0);
    return invert_ ? Extent::kAll : Extent::kNone;
  }
  const int left = columns.begin * layer_->subsampling_x;
  return kernels_->largest(coverage_->Row(upper) + left, coverage_->Row(lower) + left,
                           layer_->subsampling_x, invert_, columns_.data(), count_);
}

const std::uint8_t* CoverageReader::Samples() {
  if (layer_->interleave() == 1) return columns();
  const auto* line = reinterpret_cast<const std::byte*>(columns());
  kernels_->merge({line, line, line, line}, reinterpret_cast<std::byte*>(samples_.data()),
                  layer_->interleave(), 1, count_);
  return samples_.data();
}

}  // namespace gaussianpsf
