// A still picture as a stream of one frame.
#pragma once

#include "tools/cli/effect/source.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// Its frame has more channels than the picture where GStreamer has no such format.
class StillSource : public Source {
 public:
  explicit StillSource(const Picture& picture);

  [[nodiscard]] const GstVideoInfo& info() const override { return info_; }
  [[nodiscard]] bool still() const override { return true; }
  Ref<GstBuffer> Next() override { return std::move(frame_); }

 private:
  GstVideoInfo info_ = {};
  Ref<GstBuffer> frame_;
};

// As a mask: grey, and black where it is transparent.
Picture AsMask(Picture picture);

}  // namespace gaussianpsf::cli
