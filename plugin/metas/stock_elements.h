// What is known of other plugins' elements: which find boxes, and what each does to a picture.
#pragma once

#include <gst/gst.h>

#include <optional>

namespace gaussianpsf {

// Nothing if the element has no property of that name and type.
template <class T>
std::optional<T> PropertyOf(GstElement* element, const char* name, GType type) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);
  if (spec == nullptr || spec->value_type != type) return {};
  T value = {};
  g_object_get(element, name, &value, nullptr);
  return value;
}

// For a detector, the label of its boxes, or 0 if they may have any.
std::optional<GQuark> StockDetectorsLabel(GstElement* element);

// The rest are of the way through an element from `in` to `out`. What is not known counts as no.

// Whether the frames that come to `sink` may have come that way.
bool Feeds(GstElement* element, GstPad* in, GstPad* sink);

enum class Reshaping { kNone, kStretched, kBarred };
Reshaping ReshapingBy(GstElement* element, GstPad* in, GstPad* out);

// Whether it leaves the picture in place, or stretches it over a whole frame.
bool LeavesInPlace(GstElement* element, GstPad* in, GstPad* out);

// Whether any detector's boxes stay on their pixels.
bool KeepsBoxes(GstElement* element, GstPad* in, GstPad* out);

}  // namespace gaussianpsf
