// A frame's picture as the network wants it: small, with square pixels of blue, green and red.
#pragma once

#include <gst/video/video.h>

#include <cstdint>
#include <memory>
#include <vector>

#include "plugin/video/formats.h"

namespace gaussianpsf {

class SmallCopy {
 public:
  // Of these pixels of frames in this format, with no side longer than `size`.
  SmallCopy(Format format, Rect picture, int size);

  [[nodiscard]] bool Suits(Rect picture, int size) const {
    return picture == picture_ && size == size_;
  }
  [[nodiscard]] int width() const { return small_.width; }
  [[nodiscard]] int height() const { return small_.height; }

  // It lasts until the next. Throws BadBuffer.
  View<const std::uint8_t> Make(GstBuffer* buffer);

 private:
  struct Free {
    void operator()(GstVideoConverter* converter) const { gst_video_converter_free(converter); }
  };

  Format format_;
  Rect picture_;
  int size_;
  GstVideoInfo large_;
  GstVideoInfo small_ = {};
  std::vector<std::uint8_t> pixels_;
  std::unique_ptr<GstVideoConverter, Free> converter_;
};

}  // namespace gaussianpsf
