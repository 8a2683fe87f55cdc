// The `gaussianpsf` debug category, as the default of GStreamer's logging macros.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

inline GstDebugCategory* NewCategory(const char* name, const char* description) {
  GstDebugCategory* category = nullptr;
  GST_DEBUG_CATEGORY_INIT(category, name, 0, description);
  return category;
}

inline GstDebugCategory* DebugCategory() {
  static GstDebugCategory* const kCategory =
      NewCategory("gaussianpsf", "Gaussian point-spread function");
  return kCategory;
}

}  // namespace gaussianpsf

#define GST_CAT_DEFAULT ::gaussianpsf::DebugCategory()
