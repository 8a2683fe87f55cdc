// A frame's picture as the network wants it: small, with square pixels of blue, green and red.
#pragma once

#include <gst/video/video.h>

#include <memory>

#include "plugin/faces/bitmap.h"
#include "plugin/video/formats.h"

namespace gaussianpsf {

class SmallCopy {
 public:
  // Of these pixels of frames in this format, with no side longer than `size`.
  SmallCopy(Format format, Rect picture, int size);

  [[nodiscard]] int width() const { return small_.width - skipped_; }
  [[nodiscard]] int height() const { return small_.height; }

  // Throws BadBuffer.
  [[nodiscard]] Bitmap Make(GstBuffer* buffer) const;

 private:
  struct Free {
    void operator()(GstVideoConverter* converter) const { gst_video_converter_free(converter); }
  };

  Format format_;
  Rect picture_;
  GstVideoInfo large_;
  GstVideoInfo small_ = {};
  int skipped_ = 0;  // Its columns that lie left of the picture.
  std::unique_ptr<GstVideoConverter, Free> converter_;
};

}  // namespace gaussianpsf
