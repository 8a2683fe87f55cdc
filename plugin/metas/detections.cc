#include "plugin/metas/detections.h"

#include "plugin/metas/analytics.h"
#include "plugin/metas/roi.h"

namespace gaussianpsf {
namespace {

constexpr const char* kParameters = "detection";

Detection DetectionOf(Roi& roi) {
  Detection detection{.label = roi.roi_type, .box = BoxOf(roi), .id = roi.id};
  if (const GstStructure* said = gst_video_region_of_interest_meta_get_param(&roi, kParameters)) {
    if (double score = 0; gst_structure_get_double(said, "confidence", &score)) {
      detection.score = score;
    }
    detection.doubtful = gst_structure_has_field(said, "doubtful");
    detection.exact = gst_structure_has_field(said, "gaussianpsf-exact");
  }
  return detection;
}

}  // namespace

void AddDetection(GstBuffer* buffer, const Detection& detection) {
  Roi* roi = AddRoi(buffer, detection.label, detection.box);
  roi->id = detection.id;
  if (!detection.score && !detection.doubtful && !detection.exact) return;
  GstStructure* said = gst_structure_new_empty(kParameters);
  if (detection.score) {
    gst_structure_set(said, "confidence", G_TYPE_DOUBLE, *detection.score, nullptr);
  }
  if (detection.doubtful) gst_structure_set(said, "doubtful", G_TYPE_BOOLEAN, TRUE, nullptr);
  if (detection.exact) gst_structure_set(said, "gaussianpsf-exact", G_TYPE_BOOLEAN, TRUE, nullptr);
  gst_video_region_of_interest_meta_add_param(roi, said);
}

void ReadDetections(GstBuffer* buffer, Detections& detections) {
  detections.boxes.clear();
  detections.segmentations.clear();
  detections.unreadable = false;
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (Roi* roi = AsRoi(meta)) {
      detections.boxes.push_back(DetectionOf(*roi));
    } else if (IsAnalytics(meta)) {
      detections.unreadable |= !ReadAnalytics(meta, detections);
    }
  }
}

}  // namespace gaussianpsf
