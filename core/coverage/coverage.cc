#include "core/coverage/coverage.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

// A part of `span` that has all its bytes but those of `level`.
Span Unlike(const std::uint8_t* row, Span span, std::uint8_t level) {
  constexpr int kBlock = 64;
  const auto differs = [&](int block) {
    const Span bytes = Intersect({block * kBlock, (block + 1) * kBlock}, span);
    std::uint8_t bits = 0;
    for (int x = bytes.begin; x < bytes.end; ++x) bits |= row[x] ^ level;
    return bits != 0;
  };
  Span blocks = Blocks(span, kBlock);
  while (!blocks.empty() && !differs(blocks.begin)) ++blocks.begin;
  while (!blocks.empty() && !differs(blocks.end - 1)) --blocks.end;
  return Intersect({blocks.begin * kBlock, blocks.end * kBlock}, span);
}

}  // namespace

void Coverage::Resize(Rect frame) {
  if (frame == frame_) return;
  frame_ = {};
  // With zeros to spare, for the last block of a subsampled layer.
  stride_ = OddCacheLines(frame.x.end + kCacheLine);
  bytes_.assign(stride_ * frame.y.end, 0);
  painted_.assign(frame.y.end, {});
  frame_ = frame;
}

void Coverage::Survey() {
  covered_ = {};
  not_full_ = {};
  for (int y = 0; y < frame_.y.end; ++y) {
    covered_ = Hull(covered_, {Unlike(Row(y), painted_[y], 0), {y, y + 1}});
    not_full_ = Hull(not_full_, {Unlike(Row(y), frame_.x, kCovered), {y, y + 1}});
  }
}

}  // namespace gaussianpsf
