// Frames in, frames out: the element, and all that tells it where to blur.
#pragma once

#include "tools/cli/base/report.h"
#include "tools/cli/request/options.h"
#include "tools/cli/stream/source.h"

namespace gaussianpsf::cli {

struct Sink {
  // What becomes of each frame, in a thread of the pipeline.
  std::function<void(const GstVideoInfo& info, GstBuffer* frame)> take;
  std::string fields = {};  // Of its caps, if it is to be converted.
};

// `mask` opens the file of --mask.
Notes RunEffect(const Options& options, FrameSource& in, const Opener& mask, const Sink& sink);

}  // namespace gaussianpsf::cli
