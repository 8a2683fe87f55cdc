// An input buffer and an output buffer, checked, mapped, and presented to the core as a picture.
#pragma once

#include <gst/video/video.h>

#include "core/model/picture.h"
#include "plugin/formats.h"
#include "plugin/mapped_frame.h"
#include "plugin/window.h"

namespace gaussianpsf {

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
