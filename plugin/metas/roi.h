// GstVideoRegionOfInterestMeta, whose x and y are unsigned though detectors make them negative.
#pragma once

#include <gst/video/video.h>

#include "core/model/regions.h"

namespace gaussianpsf {

using Roi = GstVideoRegionOfInterestMeta;

// Null for any other meta.
inline Roi* AsRoi(GstMeta* meta) {
  return meta->info->api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE
             ? reinterpret_cast<Roi*>(meta)
             : nullptr;
}

inline Box BoxOf(const Roi& roi) {
  return {1.0 * static_cast<gint>(roi.x), 1.0 * static_cast<gint>(roi.y), 1.0 * roi.w, 1.0 * roi.h};
}

// A box that overhangs stays whole, since its ellipse is laid out before clipping.
inline Roi* AddRoi(GstBuffer* buffer, GQuark label, const Box& box) {
  constexpr Span kFar{-(1 << 29), 1 << 29};
  const auto [x, y] = box.Outward().Within({kFar, kFar});
  return gst_buffer_add_video_region_of_interest_meta_id(buffer, label, x.begin, y.begin, x.size(),
                                                         y.size());
}

// Further outside the frame than that is large. No detector says so; but converters
// and scalers make it of a negative x or y.
inline bool IsStray(const Box& box, Rect frame) {
  const auto far = [](double begin, double size, Span span) {
    return begin > span.end + span.size() || begin + size < span.begin - span.size();
  };
  return far(box.x, box.width, frame.x) || far(box.y, box.height, frame.y);
}

// Removes each meta for which test(meta) holds. The buffer must be writable.
template <class Test>
void RemoveMetasIf(GstBuffer* buffer, Test test) {
  const auto visit = [](GstBuffer* /*buffer*/, GstMeta** meta, gpointer data) -> gboolean {
    if ((*static_cast<Test*>(data))(*meta)) *meta = nullptr;
    return TRUE;
  };
  gst_buffer_foreach_meta(buffer, visit, &test);
}

}  // namespace gaussianpsf
