#include "plugin/detections.h"

#include <string_view>

#include "plugin/analytics.h"

namespace gaussianpsf {
namespace {

GstVideoRegionOfInterestMeta* AsRoi(GstMeta* meta) {
  return meta->info->api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE
             ? reinterpret_cast<GstVideoRegionOfInterestMeta*>(meta)
             : nullptr;
}

// By name, which needs no library.
bool IsAnalytics(const GstMeta* meta) {
  return std::string_view(g_type_name(meta->info->api)).starts_with("GstAnalyticsRelationMeta");
}

// For a face at the edge, detectors put a negative number in the unsigned x or y.
Box BoxOf(const GstVideoRegionOfInterestMeta& roi) {
  return {1.0 * static_cast<gint>(roi.x), 1.0 * static_cast<gint>(roi.y), 1.0 * roi.w, 1.0 * roi.h};
}

}  // namespace

void Detections::Read(GstBuffer* buffer) {
  boxes.clear();
  segmentations.clear();
  unreadable = false;
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (const GstVideoRegionOfInterestMeta* roi = AsRoi(meta)) {
      boxes.push_back({roi->roi_type, BoxOf(*roi)});
    } else if (IsAnalytics(meta)) {
      unreadable |= !ReadAnalytics(meta, *this);
    }
  }
}

void MoveDetections(GstBuffer* buffer, int right, int down, Rect frame) {
  if (right == 0 && down == 0) return;
  auto move = [&](GstMeta*& meta) {
    if (IsAnalytics(meta)) MoveAnalytics(meta, right, down);
    GstVideoRegionOfInterestMeta* roi = AsRoi(meta);
    if (roi == nullptr) return;
    const Rect rect = BoxOf(*roi).Moved(right, down).Within(frame);
    roi->x = rect.x.begin;
    roi->y = rect.y.begin;
    roi->w = rect.x.size();
    roi->h = rect.y.size();
    if (rect.empty()) meta = nullptr;  // Removes it.
  };
  const auto visit = [](GstBuffer* /*buffer*/, GstMeta** meta, gpointer data) -> gboolean {
    (*static_cast<decltype(move)*>(data))(*meta);
    return TRUE;
  };
  gst_buffer_foreach_meta(buffer, visit, &move);
}

}  // namespace gaussianpsf
