// The GstAnalyticsRelationMeta of GStreamer 1.24 and later, whose library is optional.
#pragma once

#include "plugin/metas/detection.h"

namespace gaussianpsf {

bool IsAnalytics(const GstMeta* meta);

// Each of these returns whether it could do all of its work.
bool ReadAnalytics(GstMeta* meta, Detections& detections);
bool MoveAnalytics(GstMeta* meta, int right, int down);
// Tensors, which it can hold from 1.28, may be the picture itself. This makes them all zeros.
bool BlankTensors(GstMeta* meta);

}  // namespace gaussianpsf
