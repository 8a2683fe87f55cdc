// An input buffer and an output buffer, checked, mapped, and presented to the core as a picture.
#pragma once

#include <gst/video/video.h>

#include <stdexcept>

#include "core/model/picture.h"
#include "plugin/filter/formats.h"
#include "plugin/window.h"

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

// Whether the buffer holds fields, and which.
Scan ScanOf(const GstVideoInfo& info, GstBuffer* buffer);

class Frames {
 public:
  // Throws BadBuffer.
  Frames(const Format& format, GstBuffer* in, GstBuffer* out);

  // The input's visible pixels, and their place in the output.
  [[nodiscard]] const Picture& picture() const { return picture_; }

  // Once the picture is written, gives the rest of the output defined contents.
  void Finish();

 private:
  void FillSpareRow(int layer, Rect all);

  const Format& format_;
  MappedFrame in_;
  MappedFrame out_;
  Window window_;
  Picture picture_;
};

}  // namespace gaussianpsf
