// Stands in for analytics.cc in a build without its library.
#include "plugin/analytics.h"

namespace gaussianpsf {

bool ReadAnalytics(GstMeta* /*meta*/, Detections& /*detections*/) { return false; }

void MoveAnalytics(GstMeta* /*meta*/, int /*right*/, int /*down*/) {}

}  // namespace gaussianpsf
