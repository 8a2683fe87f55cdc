// Access to a buffer's pixels.
#pragma once

#include <gst/video/video.h>

#include <cstddef>
#include <cstdint>

#include "plugin/base/handles.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

// The format that a pad has now.
inline GstVideoInfo InfoOf(GstPad* pad) {
  const Ref<GstCaps> caps(gst_pad_get_current_caps(pad));
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps.get())) throw Failure("a frame has no format");
  return info;
}

class Frame {
 public:
  Frame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags flags) {
    if (!gst_video_frame_map(&frame_, &info, buffer, flags)) throw Failure("cannot read a frame");
  }
  ~Frame() { gst_video_frame_unmap(&frame_); }
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  GstVideoFrame* get() { return &frame_; }
  [[nodiscard]] const GstVideoInfo& info() const { return frame_.info; }
  [[nodiscard]] std::uint8_t* row(std::ptrdiff_t y, int plane = 0) const {
    return static_cast<std::uint8_t*>(frame_.data[plane]) + y * frame_.info.stride[plane];
  }

 private:
  GstVideoFrame frame_ = {};
};

}  // namespace gaussianpsf::cli
