#include "core/cpu/patches.h"

namespace gaussianpsf {
namespace {

// Each patch starts all its blurs afresh, which a smaller one would not pay for.
constexpr int kPatchRows = 128;
constexpr int kLeastGap = 6;  // In cells.

}  // namespace

Patches::Pattern Patches::PatternAt(int top) const {
  Pattern pattern;
  const Span rows = Intersect({top, top + kPatchRows}, area_.y);
  for (int i = cells_.begin, last = -kLeastGap - 1; i < cells_.end; ++i) {
    if (coverage_.Shades(layer_, {{i * cell_, (i + 1) * cell_}, rows}).size() == 1) continue;
    for (int j = i - last > kLeastGap ? i : last; j <= i; ++j) pattern.set(j);
    last = i;
  }
  return pattern;
}

Rect Patches::Next() {
  if (next_ == cells_.end) {
    if (area_.empty() || rows_.end >= area_.y.end) return {};
    rows_ = {rows_.end, rows_.end + kPatchRows};
    pattern_ = PatternAt(rows_.begin);
    while (rows_.end < area_.y.end && PatternAt(rows_.end) == pattern_) rows_.end += kPatchRows;
    next_ = cells_.begin;
  }
  const int first = next_;
  while (next_ < cells_.end && pattern_[next_] == pattern_[first]) ++next_;
  return Intersect({{first * cell_, next_ * cell_}, rows_}, area_);
}

}  // namespace gaussianpsf
