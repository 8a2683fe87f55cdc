#include "plugin/faces/small_copy.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "plugin/video/aspect.h"
#include "plugin/video/mapped_frame.h"

namespace gaussianpsf {
namespace {

// GStreamer unpacks the others from the wrong column, or beyond the frame.
bool UnpacksFromAnyColumn(const GstVideoFormatInfo& format) {
  return !GST_VIDEO_FORMAT_INFO_IS_TILED(&format) &&
         !(format.flags & GST_VIDEO_FORMAT_FLAG_COMPLEX) && format.pixel_stride[0] >= 1 &&
         format.pixel_stride[0] <= 4 && format.w_sub[1] <= 1;
}

}  // namespace

SmallCopy::SmallCopy(Format format, Rect picture, int size)
    : format_(std::move(format)), picture_(picture), large_(format_.info) {
  if (picture.empty()) throw BadBuffer("its crop meta leaves no pixel");
  const double high = picture.y.size();
  const double wide = high * DisplayAspect(large_, picture);
  const double scale = std::min(1.0, size / std::max(wide, high));
  const auto scaled = [&](double side) { return std::lround(std::max(1.0, side * scale)); };
  const int left = UnpacksFromAnyColumn(*large_.finfo) ? picture.x.begin : 0;
  skipped_ =
      static_cast<int>(std::lround(wide * scale * (picture.x.begin - left) / picture.x.size()));
  gst_video_info_set_format(&small_, GST_VIDEO_FORMAT_BGR, skipped_ + scaled(wide), scaled(high));

  // Two fields are looked at as one picture. The converter wants the same rate on both sides.
  large_.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  large_.fps_n = small_.fps_n;
  large_.fps_d = small_.fps_d;
  large_.width = picture.x.end;
  large_.height = picture.y.end;
  // clang-format off
  converter_.reset(gst_video_converter_new(&large_, &small_, gst_structure_new("small",
      GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, left,
      GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, picture.y.begin,
      GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD, GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
      GST_VIDEO_CONVERTER_OPT_CHROMA_MODE, GST_TYPE_VIDEO_CHROMA_MODE, GST_VIDEO_CHROMA_MODE_NONE,
      GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE,
      nullptr)));
  // clang-format on
  if (!converter_) throw std::runtime_error("GStreamer cannot convert this format");
}

Bitmap SmallCopy::Make(GstBuffer* buffer) const {
  const MappedFrame mapped(format_, buffer, GST_MAP_READ);
  if (!mapped.HoldsPixels({{0, picture_.x.end}, {0, picture_.y.end}})) {
    throw BadBuffer("it is too short for its video meta");
  }
  GstVideoFrame in = mapped.frame();
  in.info.interlace_mode = large_.interlace_mode;
  in.flags = GST_VIDEO_FRAME_FLAG_NONE;
  Bitmap copy{width(), small_.height, 3, small_.stride[0], std::vector<std::uint8_t>(small_.size)};
  GstVideoFrame out{.info = small_, .data = {copy.bytes.data()}};
  gst_video_converter_frame(converter_.get(), &in, &out);
  copy.bytes.erase(copy.bytes.begin(), copy.bytes.begin() + std::ptrdiff_t{3} * skipped_);
  return copy;
}

}  // namespace gaussianpsf
