// When a frame is, and how far ahead of it the side streams count.
#pragma once

#include "plugin/base/running_time.h"

namespace gaussianpsf {

// A run of frames of one stream, one size and one segment.
struct VideoView {
  int number = 0;
  gint64 began = G_MININT64;  // Side buffers from before then are of another.
};

struct Outlook {
  Interval frame;
  VideoView view;
  // With `lookahead`, side buffers that begin up to `reach` count too. Those up to `horizon` are
  // waited for: it is never beyond the video that has come, from which a side branch makes them.
  gint64 reach = 0;
  gint64 horizon = 0;
  // More video would change neither.
  bool complete = true;
};

}  // namespace gaussianpsf
