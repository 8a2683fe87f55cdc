// Runs a ChainPlan over an area of a plane, a few rows at a time.
#pragma once

#include <array>
#include <cstddef>

#include "core/run/stage.h"

namespace gaussianpsf {

// Each stage pulls rows from the one before, which keeps just the few that are still needed. A
// result depends on its position in the plane alone, never on the area that it was asked for in.
class Chain {
 public:
  static constexpr int kMaxBatch = kMaxFactor;

  // `decoder` serves plans that are decoded. The last stage stores `written`, which
  // may be its lane where the plan has a picture's words. The chain lasts as long as what it took
  // of the arena.
  Chain(const Site& site, Decoder* decoder, Rect area, Sample written);

  // Use one of these two on rows of the area, from the top down. Any may be left out.
  // This writes row y of the plane, and any more that come with it. It returns how many.
  int Write(int y);
  Lines Read(int y);

 private:
  Site site_;
  Rect area_;
  Stage* last_ = nullptr;
  Span made_;  // The last stage's columns, which may be more than the area's.
  int batch_;
  // The rows that were last read.
  Span held_;
  std::array<std::byte*, kMaxBatch> buffer_ = {};
  std::ptrdiff_t line_bytes_ = 0;
  std::ptrdiff_t skipped_bytes_ = 0;
};

struct BranchRows {
  Rows* rows;
  int first_read;  // Of the source's.
};

// The same for a plan that reads another chain's rows, and gives its own back.
BranchRows NewBranch(const Site& site, Rows& source, Rect area);

// Leaves alone what another layer has in the same words.
void CopySamples(const RowKernels& kernels, const Layer& layer, const std::byte* in, std::byte* out,
                 int pixels);

}  // namespace gaussianpsf
