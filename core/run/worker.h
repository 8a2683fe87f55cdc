// Filters one horizontal slice of a picture, in scratch memory of its own.
#pragma once

#include "core/coverage/boxes.h"
#include "core/coverage/masks.h"
#include "core/run/chain.h"
#include "core/run/job.h"
#include "core/run/mixer.h"

namespace gaussianpsf {

class Worker {
 public:
  // All of a frame's rows are painted before any is filtered.
  void Paint(const Regions& regions, Span rows, Coverage& coverage);
  void Run(const Job& job, int slice);

  [[nodiscard]] std::ptrdiff_t scratch_bytes() const {
    return chain_.scratch_bytes() + mixer_.scratch_bytes() + blurred_.size();
  }

 private:
  void FilterArea(const Job& job, const Pass& pass, bool blended, Rect area);
  void FilterTile(const Job& job, const Pass& pass, bool blended, Rect tile);
  void BlendRow(const Job& job, const Pass& pass, int y, Span columns, Extent extent);

  BoxPainter boxes_;
  MaskPainter masks_;
  CoverageReader coverage_;
  Chain chain_;
  Mixer mixer_;
  Scratch blurred_;
};

// Checks a slice of the job's alpha, and does nothing else.
void CheckAlpha(const Job& job, int slice);

}  // namespace gaussianpsf
