// A bright patch that stands in for a face: a camera that shows it, a detector that finds it, and a
// judge of whether any of it gets past a solid fill.
#pragma once

#include <functional>
#include <ostream>
#include <string>

#include "tests/support/pipeline.h"
#include "tests/support/video.h"

namespace gaussianpsf::test {

// The filter's properties, for a Tally.
inline constexpr const char* kSolidFill = "normalize=false amplitude=0";

// Of grey or YUV.
Ref<GstBuffer> FrameWithPatch(const Video& video, Rect patch);
// Around what is left of it.
Rect FindPatch(const Video& video, GstBuffer* frame);

// These act on each frame that crosses a pad.
void PaintPatch(GstPad* pad, std::function<Rect(const GstBuffer&)> where);
// The box is this much larger on each side, and is not cut to the frame.
void DetectPatch(GstPad* pad, int margin = 0);
void SegmentPatch(GstPad* pad);

struct Tally {
  void Count(const Video& video, GstBuffer* frame);

  int hidden = 0;  // The patch is gone, and not all else.
  int closed = 0;
  int sharp = 0;

  bool operator==(const Tally&) const = default;
};

std::ostream& operator<<(std::ostream& out, const Tally& tally);

// Plays to the end, and counts what reaches the appsink named "sink".
Tally PlayOut(const Pipeline& pipeline);

}  // namespace gaussianpsf::test
