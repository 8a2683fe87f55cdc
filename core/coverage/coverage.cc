#include "core/coverage/coverage.h"

#include <algorithm>
#include <span>

namespace gaussianpsf {
namespace {

// A part of `span` that has all its bytes but those of `shade`.
Span Unlike(const std::uint8_t* row, Span span, std::uint8_t shade) {
  constexpr int kBlock = 64;
  const auto differs = [&](int block) {
    const Span bytes = Intersect({block * kBlock, (block + 1) * kBlock}, span);
    std::uint8_t bits = 0;
    for (int x = bytes.begin; x < bytes.end; ++x) bits |= row[x] ^ shade;
    return bits != 0;
  };
  Span blocks = Blocks(span, kBlock);
  while (!blocks.empty() && !differs(blocks.begin)) ++blocks.begin;
  while (!blocks.empty() && !differs(blocks.end - 1)) --blocks.end;
  return Intersect({blocks.begin * kBlock, blocks.end * kBlock}, span);
}

void Widen(const std::uint8_t* __restrict row, std::uint8_t* __restrict least,
           std::uint8_t* __restrict most, int count) {
  for (int x = 0; x < count; ++x) {
    const std::uint8_t shade = row[x];
    least[x] = std::min(least[x], shade);
    most[x] = std::max(most[x], shade);
  }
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
  cells_.clear();
  covered_ = {};
  not_full_ = {};
  for (int y = 0; y < frame_.y.end; ++y) {
    covered_ = Hull(covered_, {Unlike(Row(y), painted_[y], 0), {y, y + 1}});
    not_full_ = Hull(not_full_, {Unlike(Row(y), frame_.x, kCovered), {y, y + 1}});
  }
}

void Coverage::SurveyCells() {
  if (!cells_.empty()) return;
  const int width = frame_.x.end;
  extremes_.resize(std::size_t{2} * width);
  const std::span least = std::span(extremes_).first(width);
  const std::span most = std::span(extremes_).last(width);
  cells_.reserve(std::size_t{1} * CeilDiv(width, kCell) * CeilDiv(frame_.y.end, kCell));
  for (int top = 0; top < frame_.y.end; top += kCell) {
    std::ranges::fill(least, kCovered);
    std::ranges::fill(most, 0);
    for (int y = top; y < std::min(top + kCell, frame_.y.end); ++y) {
      Widen(Row(y), least.data(), most.data(), width);
    }
    for (int x = 0; x < width; x += kCell) {
      const int count = std::min(kCell, width - x);
      cells_.push_back({std::ranges::min(least.subspan(x, count)),
                        std::ranges::max(most.subspan(x, count)) + 1});
    }
  }
}

Span Coverage::Shades(Rect pixels) const {
  const Span columns = Intersect(Blocks(pixels.x, kCell), Blocks(frame_.x, kCell));
  const Span rows = Intersect(Blocks(pixels.y, kCell), Blocks(frame_.y, kCell));
  Span shades{kCovered, 0};
  for (int y = rows.begin; y < rows.end; ++y) {
    for (int x = columns.begin; x < columns.end; ++x) {
      shades = Hull(shades, cells_[y * CeilDiv(frame_.x.end, kCell) + x]);
    }
  }
  return shades;
}

}  // namespace gaussianpsf
