// Which of the input's metas hold for the output.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

// Whether the meta is about the input's memory. No pixel moves, so any other is still true.
bool DescribesMemory(const GstMeta* meta);

// Whether the meta holds the input's pixels, or can restore them.
bool RevealsInput(GstMeta* meta);

}  // namespace gaussianpsf
