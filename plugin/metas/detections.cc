#include "plugin/metas/detections.h"

#include "plugin/metas/analytics.h"
#include "plugin/metas/roi.h"

namespace gaussianpsf {

void ReadDetections(GstBuffer* buffer, Detections& detections) {
  detections.boxes.clear();
  detections.segmentations.clear();
  detections.unreadable = false;
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (const Roi* roi = AsRoi(meta)) {
      detections.boxes.push_back({roi->roi_type, BoxOf(*roi)});
    } else if (IsAnalytics(meta)) {
      detections.unreadable |= !ReadAnalytics(meta, detections);
    }
  }
}

}  // namespace gaussianpsf
