// Images in GStreamer's buffers. Samples go through GStreamer's own pack and unpack functions, so
// that tests do not share the plugin's idea of a format.
#pragma once

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "plugin/base/handles.h"
#include "tests/support/image.h"
#include "tests/support/random.h"

namespace gaussianpsf::test {

class Video {
 public:
  // `more` is further caps fields, such as "interlace-mode=mixed".
  Video(const std::string& format, int width, int height, const std::string& more = "");
  // Of the pad's current caps.
  explicit Video(GstPad* pad);
  explicit Video(const GstCaps* caps) { gst_video_info_from_caps(&info_, caps); }

  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  [[nodiscard]] Ref<GstCaps> caps() const { return Ref<GstCaps>(gst_video_info_to_caps(&info_)); }

  // All zeros.
  [[nodiscard]] Image Blank() const;
  [[nodiscard]] Image Painted(Random& random) const;

  // With default strides and no meta.
  [[nodiscard]] Ref<GstBuffer> Pack(const Image& image) const;
  // With a video meta, random strides, garbage in all padding, and perhaps a memory for each plane.
  [[nodiscard]] Ref<GstBuffer> PackPadded(const Image& image, Random& random,
                                          bool memory_per_plane = false) const;
  [[nodiscard]] Image Unpack(GstBuffer* buffer) const;

  // The project's sample photograph, scaled to this size.
  [[nodiscard]] Ref<GstBuffer> Photograph() const;

 private:
  enum class Direction { kPack, kUnpack };
  void Transfer(Direction direction, GstBuffer* buffer, Image& image) const;

  GstVideoInfo info_ = {};
};

// As much of an image as fits `size`, from this pixel on.
Image Crop(const Image& whole, int left, int top, const Video& size);

void AddCrop(const Ref<GstBuffer>& buffer, guint x, guint y, guint width, guint height);

void AddRoi(const Ref<GstBuffer>& buffer, const char* label, Rect box);

// The boxes of a buffer's ROI metas.
std::vector<Rect> RoiRects(GstBuffer* buffer);

}  // namespace gaussianpsf::test
