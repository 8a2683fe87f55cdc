// How long frames may wait in the combiner, going by upstream's latency and its own.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

struct Pace {
  // Asks every stream. Side streams add no latency, but any of them can make the element live.
  static Pace Ask(GstPad* video, gint64 at_least);

  // Answers a latency query, for an element that adds this much.
  void Answer(GstQuery* query, gint64 own) const;

  bool live = false;
  bool known = false;  // The video has answered.
  gint64 least = 0;
  GstClockTime most = GST_CLOCK_TIME_NONE;
};

// Cut to what cannot overflow a sum.
gint64 Bounded(GstClockTime time);

// Amends downstream's answer to an allocation query, for frames that wait and frames that are held.
void AskForSpareFrames(GstQuery* query, gint64 waiting, gint64 lookahead);

}  // namespace gaussianpsf
