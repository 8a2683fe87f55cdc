// The video's way through the combiner, on which only its metas change.
#pragma once

#include <gst/base/gstaggregator.h>

#include "plugin/combiner/sides.h"

namespace gaussianpsf {

// Its calls are GstAggregator's, for the `sink` and `src` pads. Aggregate may throw.
class VideoPath {
 public:
  VideoPath(GstAggregator* element, Sides& sides);

  bool SinkEvent(GstEvent* event);
  bool SinkQuery(GstQuery* query);
  bool SrcEvent(GstEvent* event);
  bool SrcQuery(GstQuery* query);

  // The running time of the frame that waits, if any.
  [[nodiscard]] GstClockTime NextTime() const;
  GstFlowReturn Aggregate(bool timed_out, const std::atomic<double>& max_age);

 private:
  void BringSidesTo(const GstSegment& segment);
  void AskForSpareBuffers(GstQuery* query) const;

  GstAggregator* element_;
  GstAggregatorPad* sink_;
  Sides& sides_;
  // These belong to the source pad's task.
  GstVideoInfo info_ = {};
  FrameClock clock_;
  bool segment_pending_ = false;  // The base class sends it only with a buffer.
  guint32 segment_number_ = 0;
};

}  // namespace gaussianpsf
