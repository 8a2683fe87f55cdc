// Gathers a buffer's detections from metas of every kind.
#pragma once

#include "plugin/metas/detection.h"

namespace gaussianpsf {

// Replaces what was read before, and reuses its memory.
void ReadDetections(GstBuffer* buffer, Detections& detections);

// As an ROI meta, which ReadDetections reads back. The buffer must be writable.
void AddDetection(GstBuffer* buffer, const Detection& detection);

}  // namespace gaussianpsf
