// A request pad of the combiner. It reads its stream in that stream's own thread.
#pragma once

#include <gst/base/gstaggregator.h>

#include <atomic>

#include "plugin/combiner/sides.h"

namespace gaussianpsf {

// Its kind is its template's. `sides` and `channel` belong to the element that it is added to.
GstAggregatorPad* NewSidePad(GstPadTemplate* pad_template, const char* name, Sides& sides,
                             const std::atomic<MaskChannel>& channel);

}  // namespace gaussianpsf
