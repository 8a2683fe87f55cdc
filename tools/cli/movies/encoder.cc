#include "tools/cli/movies/encoder.h"

#include <algorithm>

#include "tools/cli/frame.h"

namespace gaussianpsf::cli {
namespace {

struct Codec {
  const char* elements;
  int max_depth;
  bool has_alpha = false;
  bool has_fields = false;
  bool has_odd_sizes = true;  // With subsampled chroma.
};

// The qualities keep natural video above 40 dB. With B-frames and a variable rate, mp4mux
// would end the track before its last frame.
constexpr Codec kH264 = {
    "x264enc pass=qual bframes=0 quantizer=16 qp-max=51 vbv-buf-capacity=0 speed-preset=faster", 8,
    false, true, false};
constexpr Codec kH265 = {
    "x265enc speed-preset=faster option-string=crf=16:bframes=0:log-level=none ! h265parse ! "
    "video/x-h265,stream-format=hvc1",
    12, false, false, false};
constexpr Codec kVp9 = {
    "vp9enc min-quantizer=10 max-quantizer=10 deadline=1000000 cpu-used=4 row-mt=true "
    "threads=8",
    12};
constexpr Codec kFfv1 = {"avenc_ffv1", 10, true};
constexpr Codec kProRes = {"avenc_prores_ks profile=4444", 10, true};

const Codec& CodecFor(const GstVideoInfo& info, Kind kind) {
  if (kind == Kind::kWebm) return kVp9;
  if (GST_VIDEO_INFO_HAS_ALPHA(&info) && kind != Kind::kMp4) {
    return kind == Kind::kMkv ? kFfv1 : kProRes;
  }
  return info.finfo->depth[0] > 8 ? kH265 : kH264;
}

// The planar YUV that loses least.
std::string FormatFor(const GstVideoInfo& info, const Codec& codec, int depth) {
  const bool grey = GST_VIDEO_INFO_IS_GRAY(&info);
  bool half_width = grey || info.finfo->w_sub[1] > 0;
  bool half_height = grey || info.finfo->h_sub[1] > 0;
  const int rows = GST_VIDEO_INFO_IS_INTERLACED(&info) ? 4 : 2;
  if (!codec.has_odd_sizes && (info.width % 2 != 0 || info.height % rows != 0)) {
    half_width = half_height = false;
  }
  if (codec.has_alpha) return &codec == &kFfv1 && half_height && depth == 8 ? "A420" : "A444_10LE";
  const std::string deep = depth > 8 ? "_" + std::to_string(depth) + "LE" : "";
  if (half_height) return "I420" + deep;
  if (half_width) return depth > 8 ? "I422" + deep : "Y42B";
  return "Y444" + deep;
}

// Spelled out, since a converter would take the usual one for the size.
std::string ColorimetryFor(const GstVideoInfo& info) {
  GstVideoColorimetry colour = info.colorimetry;
  if (!GST_VIDEO_INFO_IS_YUV(&info)) colour.matrix = GST_VIDEO_COLOR_MATRIX_BT709;
  return ColorimetryField(colour);
}

}  // namespace

Encoding EncodingFor(const GstVideoInfo& info, Kind kind) {
  const Codec& codec = CodecFor(info, kind);
  const int own_depth = static_cast<int>(info.finfo->depth[0]);
  const int depth = std::clamp((own_depth + 1) / 2 * 2, 8, codec.max_depth);
  Encoding encoding{"videoconvert dither=none ! video/x-raw,format=" +
                    FormatFor(info, codec, depth) + ColorimetryFor(info) + " ! "};
  if (GST_VIDEO_INFO_IS_INTERLACED(&info) && codec.has_fields) {
    encoding.elements += std::string("capssetter caps=video/x-raw,field-order=") +
                         gst_video_field_order_to_string(GST_VIDEO_INFO_FIELD_ORDER(&info)) + " ! ";
  } else if (GST_VIDEO_INFO_IS_INTERLACED(&info)) {
    encoding.losses.emplace_back("the mark of interlacing; the fields stay woven");
  }
  encoding.elements += std::string("queue max-size-bytes=0 max-size-buffers=2 ! ") + codec.elements;
  if (GST_VIDEO_INFO_HAS_ALPHA(&info) && !codec.has_alpha) {
    encoding.losses.emplace_back("transparency; .mkv and .mov can");
  }
  if (own_depth > depth) encoding.losses.push_back("more than " + std::to_string(depth) + " bits");
  return encoding;
}

}  // namespace gaussianpsf::cli
