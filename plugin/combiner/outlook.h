// When a frame is, and how far ahead of it the side streams count.
#pragma once

#include "plugin/base/running_time.h"

namespace gaussianpsf {

// A run of frames of one stream, one size and one segment.
struct VideoView {
  int number = 0;
  guint32 stream = GST_SEQNUM_INVALID;  // Its stream-start's number, which a `tee` hands on.
  gint64 began = G_MININT64;            // Side buffers from before then are of another.
};

struct Outlook {
  guint64 serial = 0;
  Interval frame;
  VideoView view;
  // With `lookahead`, side buffers that begin up to this count too. It is never beyond the video
  // that has come, from which a side branch makes them.
  gint64 horizon = 0;
  // More video would not move it.
  bool complete = true;
  // The view is known to end, though perhaps beyond the horizon.
  bool view_ends = false;
  // A decoder has let a gap out ahead of the frames before it. So a side's gaps say nothing of
  // them.
  bool overtaken = false;
};

}  // namespace gaussianpsf
