// A buffer's pixels, mapped once they are known to be there.
#pragma once

#include <gst/video/video.h>

#include <stdexcept>

#include "core/model/picture.h"
#include "plugin/formats.h"

namespace gaussianpsf {

// A buffer that does not hold the frame that its caps and metas describe.
class BadBuffer : public std::runtime_error {
  using runtime_error::runtime_error;
};

class MappedFrame {
 public:
  // Throws BadBuffer.
  MappedFrame(const Format& format, GstBuffer* buffer, GstMapFlags flags);
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;

  [[nodiscard]] const GstVideoFrame& frame() const { return frame_; }
  // Whether these samples of a layer lie in the buffer's memory.
  [[nodiscard]] bool Holds(int layer, Rect samples) const;
  // The layer, from the first of these samples on. Throws BadBuffer if they are not all there.
  [[nodiscard]] View<std::byte> Samples(int layer, Rect samples) const;

 private:
  const Format& format_;
  GstVideoFrame frame_ = {};
};

}  // namespace gaussianpsf
