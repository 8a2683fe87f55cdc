#include "plugin/video/window.h"

#include <algorithm>
#include <cstdint>

namespace gaussianpsf {
namespace {

Span Cropped(std::int64_t begin, std::int64_t size, Span whole, Span caps) {
  const std::int64_t end =
      std::min<std::int64_t>(begin + std::min<std::int64_t>(size, caps.end), whole.end);
  return end > begin ? Span{static_cast<int>(begin), static_cast<int>(end)} : Span{};
}

// Moves a span no further than it takes to end within the caps.
Span Within(Span span, Span caps) {
  const int excess = std::max(0, span.end - caps.end);
  return {span.begin - excess, span.end - excess};
}

}  // namespace

Window::Window(const GstVideoInfo& caps, GstBuffer* buffer) {
  const Rect frame = FrameOf(caps);
  source = visible = whole = frame;
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (crop == nullptr) return;
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer)) {
    whole = {{0, static_cast<int>(meta->width)}, {0, static_cast<int>(meta->height)}};
  }
  source = {Cropped(crop->x, crop->width, whole.x, frame.x),
            Cropped(crop->y, crop->height, whole.y, frame.y)};
  visible = {Within(source.x, frame.x), Within(source.y, frame.y)};
}

}  // namespace gaussianpsf
