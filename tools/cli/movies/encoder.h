// Codes the frames that the effect gives.
#pragma once

#include <functional>
#include <map>

#include "tools/cli/movies/encoding.h"
#include "tools/cli/movies/muxer.h"
#include "tools/cli/movies/video.h"

namespace gaussianpsf::cli {

class VideoEncoder {
 public:
  // Adds its track. `before` is called with the time of each packet that is about to be written.
  VideoEncoder(Video& video, Muxer& muxer, std::function<void(Time)> before);

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  // What the frames' caps must say.
  [[nodiscard]] std::string Fields() const;
  void Add(const GstVideoInfo& info, Ref<GstBuffer> frame);
  void Finish() { Send(nullptr); }

 private:
  void Describe(const Video& video);
  void Send(const AVFrame* picture);

  Muxer& muxer_;
  std::function<void(Time)> before_;
  Encoding encoding_;
  Codec codec_;
  const AVStream* track_;
  AVFieldOrder field_order_ = AV_FIELD_PROGRESSIVE;
  std::map<std::int64_t, Time> durations_;  // Of the frames in the encoder, by their ticks.
  std::int64_t last_ = -1;
};

}  // namespace gaussianpsf::cli
