// Cuts an area where its coverage is uneven. There a varying blur takes many fixed ones, and
// elsewhere at most four.
#pragma once

#include <bitset>

#include "core/coverage/reader.h"

namespace gaussianpsf {

class Patches {
 public:
  // The area is in the layer's samples. Both must outlive this.
  Patches(const CoverageView& coverage, const Layer& layer, Rect area)
      : coverage_(coverage), layer_(layer), area_(area) {}

  // Empty after the last.
  Rect Next();

 private:
  // For each column of cells: whether it is in an uneven patch.
  using Pattern = std::bitset<kMaxExtent / Coverage::kCell>;

  [[nodiscard]] Pattern PatternAt(int top) const;

  const CoverageView& coverage_;
  const Layer& layer_;
  Rect area_;
  int cell_ = Coverage::kCell / layer_.subsampling_x;
  Span cells_ = Blocks(area_.x, cell_);
  Span rows_{area_.y.begin, area_.y.begin};  // Those that share the pattern.
  Pattern pattern_;
  int next_ = cells_.end;
};

}  // namespace gaussianpsf
