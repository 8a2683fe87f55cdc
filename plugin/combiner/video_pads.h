// The functions of the combiner's `sink` and `src` pads. Exceptions stop here.
#pragma once

#include <gst/gst.h>

#include "plugin/combiner/video_path.h"

namespace gaussianpsf {

// What they lead to, all of which belongs to the pads' element.
struct VideoPads {
  GstPad* sink;
  VideoPath& path;
  Sides& sides;
};

void SetPadFunctions(GstPad* src, VideoPads& pads);

}  // namespace gaussianpsf
