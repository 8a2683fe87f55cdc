// The `gaussianpsf` debug category, as the default of GStreamer's logging macros.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

inline GstDebugCategory* DebugCategory() {
  static GstDebugCategory* const kCategory = [] {
    GstDebugCategory* category = nullptr;
    GST_DEBUG_CATEGORY_INIT(category, "gaussianpsf", 0, "Gaussian point-spread function");
    return category;
  }();
  return kCategory;
}

}  // namespace gaussianpsf

#define GST_CAT_DEFAULT ::gaussianpsf::DebugCategory()
