#include "tools/cli/av/pixels.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "tools/cli/av/filter.h"
#include "tools/cli/stream/frame.h"

namespace gaussianpsf::cli {
namespace {

struct Twins {
  AVPixelFormat ffmpeg;
  GstVideoFormat gstreamer;
};

constexpr auto kFormats = std::to_array<Twins>({
    {AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE},
    {AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE},
    {AV_PIX_FMT_YUV420P12LE, GST_VIDEO_FORMAT_I420_12LE},
    {AV_PIX_FMT_YUV422P12LE, GST_VIDEO_FORMAT_I422_12LE},
    {AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE},
    {AV_PIX_FMT_YUV444P16LE, GST_VIDEO_FORMAT_Y444_16LE},
    {AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_GRAY8},
    {AV_PIX_FMT_GRAY16LE, GST_VIDEO_FORMAT_GRAY16_LE},
    {AV_PIX_FMT_RGB24, GST_VIDEO_FORMAT_RGB},
    {AV_PIX_FMT_GBRP, GST_VIDEO_FORMAT_GBR},
    {AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE},
    {AV_PIX_FMT_GBRP12LE, GST_VIDEO_FORMAT_GBR_12LE},
    {AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_A420},
    {AV_PIX_FMT_YUVA444P10LE, GST_VIDEO_FORMAT_A444_10LE},
    {AV_PIX_FMT_RGBA, GST_VIDEO_FORMAT_RGBA},
    {AV_PIX_FMT_RGBA64LE, GST_VIDEO_FORMAT_RGBA64_LE},
});

bool IsRgb(int format) {
  return Layout(format).flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

// A new reference to one plane.
GstMemory* PlaneMemory(const AVFrame& picture, int plane, int rows) {
  const int row_bytes =
      av_image_get_linesize(static_cast<AVPixelFormat>(picture.format), picture.width, plane);
  const gsize size = gsize{1} * picture.linesize[plane] * (rows - 1) + row_bytes;
  return gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, picture.data[plane], size, 0, size,
                                Allocated(av_frame_clone(&picture)),
                                [](gpointer clone) { Raw(static_cast<AVFrame*>(clone)).reset(); });
}

}  // namespace

bool IsGrey(int format) { return Layout(format).nb_components < 3 && format != AV_PIX_FMT_PAL8; }

AVPixelFormat SharedFormat(AVPixelFormat format, bool with_alpha) {
  // Between RGB and YUV, GStreamer converts last of all.
  std::vector<AVPixelFormat> choices;
  for (const Twins& twins : kFormats) {
    const bool alpha = Layout(twins.ffmpeg).flags & AV_PIX_FMT_FLAG_ALPHA;
    if (alpha == with_alpha && IsRgb(twins.ffmpeg) == IsRgb(format)) {
      choices.push_back(twins.ffmpeg);
    }
  }
  choices.push_back(AV_PIX_FMT_NONE);
  return avcodec_find_best_pix_fmt_of_list(choices.data(), format, with_alpha, nullptr);
}

GstVideoFormat ToGStreamer(AVPixelFormat format) {
  return std::ranges::find(kFormats, format, &Twins::ffmpeg)->gstreamer;
}

AVPixelFormat ToFFmpeg(GstVideoFormat format) {
  return std::ranges::find(kFormats, format, &Twins::gstreamer)->ffmpeg;
}

void StateRange(AVFrame& picture) {
  std::string name = Layout(picture.format).name;
  const bool unstated_grey =
      IsGrey(picture.format) && picture.color_range == AVCOL_RANGE_UNSPECIFIED;
  if (name.starts_with("yuvj") || IsRgb(picture.format) || unstated_grey) {
    picture.color_range = AVCOL_RANGE_JPEG;
  }
  if (name.starts_with("yuvj")) picture.format = av_get_pix_fmt(name.erase(3, 1).c_str());
}

bool HasAlpha(const AVFrame& picture) {
  // A palette's alpha is seldom meant.
  return (Layout(picture.format).flags & AV_PIX_FMT_FLAG_ALPHA) &&
         (picture.format != AV_PIX_FMT_PAL8 || !IsOpaque(picture));
}

bool IsOpaque(const AVFrame& picture) {
  if (!(Layout(picture.format).flags & AV_PIX_FMT_FLAG_ALPHA)) return true;
  const char* chain = "format=rgba|yuva420p|yuva444p,alphaextract,format=gray";
  const Raw alpha = FilterChain().Apply(chain, Raw(av_frame_clone(&picture)));
  for (std::ptrdiff_t y = 0; y < alpha->height; ++y) {
    const ByteSpan row(alpha->data[0] + y * alpha->linesize[0], alpha->width);
    if (std::ranges::min(row) < 255) return false;
  }
  return true;
}

GstVideoInfo InfoFor(const AVFrame& picture) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, ToGStreamer(static_cast<AVPixelFormat>(picture.format)),
                            picture.width, picture.height);
  GstVideoColorimetry& colour = info.colorimetry;
  colour.range = picture.color_range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255
                                                         : GST_VIDEO_COLOR_RANGE_16_235;
  const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(picture.colorspace);
  if (GST_VIDEO_INFO_IS_YUV(&info) && matrix > GST_VIDEO_COLOR_MATRIX_RGB) colour.matrix = matrix;
  if (const auto curve = gst_video_transfer_function_from_iso(picture.color_trc)) {
    colour.transfer = curve;
  }
  if (const auto primaries = gst_video_color_primaries_from_iso(picture.color_primaries)) {
    colour.primaries = primaries;
  }
  info.par_n = picture.sample_aspect_ratio.num;
  info.par_d = picture.sample_aspect_ratio.den;
  if (const AVFieldOrder order = FieldOrderOf(picture); order != AV_FIELD_PROGRESSIVE) {
    info.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    GST_VIDEO_INFO_FIELD_ORDER(&info) = order == AV_FIELD_TT
                                            ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                            : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }
  return info;
}

Ref<GstBuffer> ToBuffer(const GstVideoInfo& info, const AVFrame& picture) {
  Ref<GstBuffer> buffer(gst_buffer_new());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets = {};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides = {};
  const int planes = static_cast<int>(GST_VIDEO_INFO_N_PLANES(&info));
  for (int plane = 0; plane < planes; ++plane) {
    offsets[plane] = gst_buffer_get_size(buffer.get());
    strides[plane] = picture.linesize[plane];
    gst_buffer_append_memory(buffer.get(),
                             PlaneMemory(picture, plane, GST_VIDEO_INFO_COMP_HEIGHT(&info, plane)));
  }
  gst_buffer_add_video_meta_full(buffer.get(), {}, GST_VIDEO_INFO_FORMAT(&info), info.width,
                                 info.height, planes, offsets.data(), strides.data());
  if (const ByteSpan captions = SideData(picture, AV_FRAME_DATA_A53_CC); !captions.empty()) {
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      captions.data(), captions.size());
  }
  return buffer;
}

Raw ToPicture(const GstVideoInfo& info, Ref<GstBuffer> buffer) {
  Raw picture = NewRaw();
  picture->format = ToFFmpeg(GST_VIDEO_INFO_FORMAT(&info));
  picture->width = info.width;
  picture->height = info.height;
  auto frame = std::make_unique<Frame>(info, buffer.get(), GST_MAP_READ);
  for (int plane = 0; plane < static_cast<int>(GST_VIDEO_INFO_N_PLANES(&info)); ++plane) {
    picture->data[plane] = frame->row(0, plane);
    picture->linesize[plane] = frame->info().stride[plane];
  }
  const auto unmap = [](void* mapped, std::uint8_t* /*data*/) {
    delete static_cast<Frame*>(mapped);
  };
  picture->buf[0] = Allocated(
      av_buffer_create(picture->data[0], 0, unmap, frame.release(), AV_BUFFER_FLAG_READONLY));
  if (const GstVideoCaptionMeta* captions = gst_buffer_get_video_caption_meta(buffer.get())) {
    std::copy_n(
        captions->data, captions->size,
        Allocated(av_frame_new_side_data(picture.get(), AV_FRAME_DATA_A53_CC, captions->size))
            ->data);
  }
  return picture;
}

}  // namespace gaussianpsf::cli
