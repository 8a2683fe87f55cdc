// Filters one horizontal slice of a picture, in scratch memory of its own.
#pragma once

#include "core/coverage/boxes.h"
#include "core/coverage/masks.h"
#include "core/cpu/arena.h"
#include "core/cpu/job.h"

namespace gaussianpsf {

class Worker {
 public:
  // All of a frame's rows are painted before any is filtered.
  void Paint(const Regions& regions, Span rows, Coverage& coverage);
  void Run(const Job& job, int slice);

  [[nodiscard]] std::ptrdiff_t scratch_bytes() const { return arena_.size(); }

 private:
  void FilterPatches(const Job& job, const Pass& pass, Rect area);
  void FilterArea(const Job& job, const Pass& pass, bool blended, Rect area);

  BoxPainter boxes_;
  MaskPainter masks_;
  Arena arena_;
};

}  // namespace gaussianpsf
