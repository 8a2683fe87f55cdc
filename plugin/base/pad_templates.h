// The pads of an element that has one of each.
#pragma once

#include <gst/gst.h>

#include "plugin/base/handles.h"

namespace gaussianpsf {

inline void AddSinkAndSource(GstElementClass* element, const Ref<GstCaps>& caps) {
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps.get()));
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps.get()));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
}

}  // namespace gaussianpsf
