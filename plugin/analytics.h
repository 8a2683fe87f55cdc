// The GstAnalyticsRelationMeta of GStreamer 1.24 and later, whose library is optional.
#pragma once

#include "plugin/detections.h"

namespace gaussianpsf {

// Adds the meta's detections. Returns whether all of them could be read.
bool ReadAnalytics(GstMeta* meta, Detections& detections);

void MoveAnalytics(GstMeta* meta, int right, int down);

}  // namespace gaussianpsf
