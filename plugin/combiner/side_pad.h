// A request pad of the combiner. It reads its stream in that stream's own thread.
#pragma once

#include <gst/gst.h>

#include <atomic>

#include "plugin/combiner/sides.h"

namespace gaussianpsf {

// None for the video's pads.
std::optional<SideKind> KindOf(const GstPadTemplate* pad_template);

// `sides` and `channel` belong to the element that it is added to.
GstPad* NewSidePad(GstPadTemplate* pad_template, const char* name, Sides& sides,
                   const std::atomic<MaskChannel>& channel);

}  // namespace gaussianpsf
