// The job, for a picture.
#pragma once

#include <optional>

#include "tools/cli/effect/effect.h"
#include "tools/cli/request/output.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// Upright; nothing if the file is not a still of a known kind.
std::optional<Raster> ReadStill(const std::string& path);

// A stream of one frame, with more channels than the picture where GStreamer has no such format.
class StillSource : public FrameSource {
 public:
  explicit StillSource(Raster picture);
  StillSource(const GstVideoInfo& info, GstBuffer* frame)
      : info_(info), frame_(gst_buffer_ref(frame)) {}

  [[nodiscard]] const GstVideoInfo& info() const override { return info_; }
  [[nodiscard]] bool still() const override { return true; }
  [[nodiscard]] bool panorama() const override { return panorama_; }
  [[nodiscard]] std::unique_ptr<FrameSource> Again() const override {
    return std::make_unique<StillSource>(info_, frame_.get());
  }
  Ref<GstBuffer> Next() override { return std::move(frame_); }

 private:
  GstVideoInfo info_ = {};
  Ref<GstBuffer> frame_;
  bool panorama_ = false;
};

Notes BlurStill(Options options, Raster picture, const Opener& mask, Output& output);

}  // namespace gaussianpsf::cli
