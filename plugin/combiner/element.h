// The `gaussianpsfcombiner` element.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

GType CombinerType();

}  // namespace gaussianpsf
