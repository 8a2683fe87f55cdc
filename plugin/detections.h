// What detectors have said of a buffer, whichever kind of meta they said it in.
#pragma once

#include <gst/video/video.h>

#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

struct Detection {
  GQuark label;  // 0 for none. A box with several labels is a detection for each.
  Box box;       // In the buffer's coordinates.
};

struct Detections {
  // Replaces what was read before, and reuses its memory.
  void Read(GstBuffer* buffer);

  std::vector<Detection> boxes;
  // The buffer says more, in a way that this build does not understand.
  bool unreadable = false;
};

// For a picture that has moved within its buffer. ROI metas are also cut to `frame`, since most
// elements read them as unsigned.
void MoveDetections(GstBuffer* buffer, int right, int down, Rect frame);

}  // namespace gaussianpsf
