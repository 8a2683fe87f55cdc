// Stands in for analytics.cc in a build without its library.
#include <string_view>

#include "plugin/metas/analytics.h"

namespace gaussianpsf {

// A type's name is part of GStreamer's interface, and needs no library.
bool IsAnalytics(const GstMeta* meta) {
  return std::string_view(g_type_name(meta->info->api)).starts_with("GstAnalyticsRelationMeta");
}

bool ReadAnalytics(GstMeta* /*meta*/, Detections& /*detections*/) { return false; }

bool MoveAnalytics(GstMeta* /*meta*/, int /*right*/, int /*down*/) { return false; }

bool BlankTensors(GstMeta* /*meta*/) {
  guint major = 0;
  guint minor = 0;
  guint micro = 0;
  guint nano = 0;
  gst_version(&major, &minor, &micro, &nano);
  return major == 1 && minor < 27;
}

}  // namespace gaussianpsf
