// A still picture as a stream of one frame.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "tools/cli/stage.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

class StillSource : public Stage {
 public:
  StillSource(std::string name, const Picture& picture);

  [[nodiscard]] std::string Describe() const override { return "appsrc format=time name=" + name_; }
  void Attach(Graph& graph) override;

  // The frame's, which are more than the picture's where GStreamer has no such format.
  [[nodiscard]] int channels() const { return GST_VIDEO_INFO_N_COMPONENTS(&info_); }
  [[nodiscard]] const char* format() const { return GST_VIDEO_INFO_NAME(&info_); }

 private:
  std::string name_;
  GstVideoInfo info_ = {};
  Ref<GstBuffer> frame_;
};

}  // namespace gaussianpsf::cli
