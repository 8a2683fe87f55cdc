// In place of GST_EVENT_IS_STICKY and its like, which mix two enumerations as C++20 frowns on.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

inline bool EventIs(const GstEvent* event, GstEventTypeFlags flag) {
  return (gst_event_type_get_flags(event->type) & flag) != 0;
}

}  // namespace gaussianpsf
