#include "plugin/filter/closures.h"

#include <algorithm>
#include <utility>

#include "plugin/base/log.h"

namespace gaussianpsf {
namespace {

// For the faults that are the pipeline's, and will not pass by themselves.
const char* WarningOf(Fault fault) {
  switch (fault) {
    case Fault::kUnreadable:
      return "Frames are filtered whole where this build cannot read their analytics metas.";
    case Fault::kStray:
      return "Frames are filtered whole where a box lies far outside them. A converter or scaler "
             "does that to a detector's box at the left or top edge.";
    case Fault::kMoved:
      return "Frames are filtered whole where their boxes or masks no longer lie on their pixels. "
             "Flip, crop, letterbox and compose before any tee and the detector, or after the "
             "blur.";
    default:
      return nullptr;
  }
}

}  // namespace

void Closures::Reset() {
  const std::scoped_lock lock(mutex_);
  frames_ = closed_ = 0;
  last_ = Fault::kNone;
  met_.reset();
}

void Closures::Count(GstElement* element, Fault fault, gint64 time) {
  const bool closed = fault != Fault::kNone;
  {
    const std::scoped_lock lock(mutex_);
    ++frames_;
    closed_ += closed ? 1 : 0;
  }
  if (std::exchange(last_, fault) == fault) return;
  if (!met_[static_cast<int>(fault)] && WarningOf(fault) != nullptr) {
    GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS, ("%s", WarningOf(fault)), (nullptr));
  }
  met_.set(static_cast<int>(fault));
  GstStructure* annotation = gst_structure_new(
      "gaussianpsf-closed", "closed", G_TYPE_BOOLEAN, closed, "reason", G_TYPE_STRING,
      WordFor(fault), "running-time", G_TYPE_UINT64, std::max<gint64>(time, 0), nullptr);
  GST_INFO_OBJECT(element, "%" GST_PTR_FORMAT, annotation);
  gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), annotation));
}

GstStructure* Closures::NewStats() {
  const std::scoped_lock lock(mutex_);
  return gst_structure_new("gaussianpsf-stats", "frames", G_TYPE_UINT64, frames_, "closed",
                           G_TYPE_UINT64, closed_, nullptr);
}

}  // namespace gaussianpsf
