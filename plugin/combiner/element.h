// The `gaussianpsfcombiner` element.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf::combiner {

GType ElementType();

}  // namespace gaussianpsf::combiner
