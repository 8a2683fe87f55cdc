#include "tools/cli/stills/source.h"

#include <gst/app/app.h>

#include <cstring>
#include <utility>

#include "tools/cli/frame.h"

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

StillSource::StillSource(std::string name, const Picture& picture) : name_(std::move(name)) {
  gst_video_info_set_format(&info_, FormatFor(picture), picture.width, picture.height);
  const Picture shaped = Reshaped(picture, channels(), picture.sample_bytes);
  frame_.reset(gst_buffer_new_allocate(nullptr, info_.size, nullptr));
  frame_->pts = 0;
  const Frame frame(info_, frame_.get(), GST_MAP_WRITE);
  for (int y = 0; y < shaped.height; ++y) {
    std::memcpy(frame.row(y), shaped.row(y), shaped.row_bytes());
  }
}

void StillSource::Attach(Graph& graph) {
  GstAppSrc* source = GST_APP_SRC(graph[name_]);
  gst_app_src_set_caps(source, Ref<GstCaps>(gst_video_info_to_caps(&info_)).get());
  gst_app_src_push_buffer(source, frame_.release());
  gst_app_src_end_of_stream(source);
}

}  // namespace gaussianpsf::cli
