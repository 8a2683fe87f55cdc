// Which of a buffer's pixels are the picture.
#pragma once

#include <gst/video/video.h>

#include "core/model/geometry.h"

namespace gaussianpsf {

inline Rect FrameOf(const GstVideoInfo& info) { return {{0, info.width}, {0, info.height}}; }

struct Window {
  Window() = default;
  Window(const GstVideoInfo& caps, GstBuffer* buffer);

  // From `source` to `visible`.
  [[nodiscard]] int right() const { return visible.x.begin - source.x.begin; }
  [[nodiscard]] int down() const { return visible.y.begin - source.y.begin; }

  // In the buffer's coordinates: the caps' size, or as much of a crop meta as lies in the buffer
  // and fits the caps. Empty if the crop meta leaves no pixel.
  Rect source;
  // The picture's place in a frame of the caps' size: all of it, unless the crop is smaller.
  Rect visible;
  // What the crop was taken from.
  Rect whole;
};

}  // namespace gaussianpsf
