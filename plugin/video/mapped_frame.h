// A buffer's pixels, mapped once they are known to be there.
#pragma once

#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include <cstdint>
#include <stdexcept>

#include "core/model/picture.h"
#include "plugin/video/formats.h"

namespace gaussianpsf {

// A buffer that does not hold the frame that its caps and metas describe.
class BadBuffer : public std::runtime_error {
  using runtime_error::runtime_error;
};

// Warns on the bus, and returns what has the base class drop the buffer.
GstFlowReturn Drop(GstBaseTransform* element, GstBuffer* buffer, const BadBuffer& fault);

// What GStreamer's pack and unpack touch of a plane's row, unless it is tiled.
std::int64_t RowBytes(const GstVideoInfo& info, int plane, int pixels);

class MappedFrame {
 public:
  // Throws BadBuffer.
  MappedFrame(const Format& format, GstBuffer* buffer, GstMapFlags flags);
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;

  [[nodiscard]] const GstVideoFrame& frame() const { return frame_; }
  GstVideoFrame& frame() { return frame_; }
  // The layer, from the first of these samples on. Throws BadBuffer if they are not all there.
  [[nodiscard]] View<std::byte> Samples(int layer, Rect samples) const;

  // Whether these pixels, and those left of them, can be packed and unpacked.
  [[nodiscard]] bool HoldsPixels(Rect pixels) const;

  // With an odd number of 4:2:0 chroma rows, as in 486-line video, the second field is one short.
  // GStreamer allocates that row, and its converters read it, so it repeats the field's last.
  void FillSpareRows();

 private:
  [[nodiscard]] View<std::byte> Rows(int plane) const;
  [[nodiscard]] bool HoldsRows(int plane, std::int64_t stride, std::int64_t bytes, Span rows) const;
  [[nodiscard]] bool HoldsTiles(int plane, Rect pixels) const;

  const Format& format_;
  GstVideoFrame frame_ = {};
};

}  // namespace gaussianpsf
