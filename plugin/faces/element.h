// The `gaussianpsffaces` element.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf::faces {

GType ElementType();

}  // namespace gaussianpsf::faces
