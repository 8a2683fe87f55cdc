// An input buffer and an output buffer, checked, mapped, and presented to the core as a picture.
#pragma once

#include <gst/video/video.h>

#include "core/model/picture.h"
#include "plugin/video/formats.h"
#include "plugin/video/mapped_frame.h"
#include "plugin/video/staging.h"
#include "plugin/video/window.h"

namespace gaussianpsf {

// Whether the buffer holds fields, and which.
Scan ScanOf(const GstVideoInfo& info, GstBuffer* buffer);

// Used for staged formats alone.
struct Stagings {
  Staging in;
  Staging out;
};

class Frames {
 public:
  // Throws BadBuffer.
  Frames(const Format& format, GstBuffer* in, GstBuffer* out, Stagings& stagings);

  // The input's visible pixels, and their place in the output.
  [[nodiscard]] const Picture& picture() const { return picture_; }

  // Once the picture is written, gives the rest of the output defined contents.
  void Finish();

 private:
  void Stage();
  [[nodiscard]] View<std::byte> Input(int layer, Rect samples) const;
  [[nodiscard]] View<std::byte> Output(int layer, Rect samples) const;

  const Format& format_;
  Stagings& stagings_;
  MappedFrame in_;
  MappedFrame out_;
  Window window_;
  Picture picture_;
};

}  // namespace gaussianpsf
