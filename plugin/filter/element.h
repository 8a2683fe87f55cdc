// The `gaussianpsf` element.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

GType FilterType();

}  // namespace gaussianpsf
