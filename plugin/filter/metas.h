// Which of the input's metas hold for the output.
#pragma once

#include <gst/gst.h>

#include "plugin/video/window.h"

namespace gaussianpsf {

// Whether the meta holds the input's pixels, or can restore them.
bool RevealsInput(GstMeta* meta);

// Makes the metas that were copied true of the output, a `frame` with the picture at
// `window.visible`. Detections that cannot be made so are removed, and later filters told of it.
// `shifted` says that the kernel's centre moves the picture too.
void AmendMetas(GstBuffer* out, const Window& window, Rect frame, bool filtered, bool shifted);

}  // namespace gaussianpsf
