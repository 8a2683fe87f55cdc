#include "tools/cli/stills/source.h"

#include <cstring>

#include "tools/cli/effect/frame.h"

namespace gaussianpsf::cli {
namespace {

GstVideoFormat FormatFor(const Picture& picture) {
  if (picture.sample_bytes == 2) {
    return picture.channels == 1 ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_RGBA64_LE;
  }
  if (picture.has_alpha()) return GST_VIDEO_FORMAT_RGBA;
  return picture.grey() ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_RGB;
}

}  // namespace

StillSource::StillSource(const Picture& picture) {
  gst_video_info_set_format(&info_, FormatFor(picture), picture.width, picture.height);
  const Picture shaped =
      Reshaped(picture, GST_VIDEO_INFO_N_COMPONENTS(&info_), picture.sample_bytes);
  frame_.reset(gst_buffer_new_allocate(nullptr, info_.size, nullptr));
  frame_->pts = 0;
  const Frame frame(info_, frame_.get(), GST_MAP_WRITE);
  for (int y = 0; y < shaped.height; ++y) {
    std::memcpy(frame.row(y), shaped.row(y), shaped.row_bytes());
  }
}

Picture AsMask(Picture picture) {
  Flatten(picture, 0);
  return Reshaped(picture, 1, 1);
}

}  // namespace gaussianpsf::cli
