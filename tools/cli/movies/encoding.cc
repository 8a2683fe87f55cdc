#include "tools/cli/movies/encoding.h"

#include <algorithm>

#include "tools/cli/base/report.h"
#include "tools/cli/base/size.h"

namespace gaussianpsf::cli {
namespace {

struct Abilities {
  const char* encoder;
  const char* options;
  int max_depth;
  bool has_fields = false;
  bool has_odd_sizes = true;  // With subsampled chroma.
  int least_side = 1;
  int most_side = 16384;
};

// The qualities keep natural video above 40 dB. For x264, a coarser search for motion makes up for
// the time that B-frames take; and without force-cfr, which changes no time, it would state the
// clock's rate as the frames'.
constexpr Abilities kH264 = {
    "libx264", "preset=faster;crf=16;x264-params=force-cfr=1:subme=3:partitions=i8x8,i4x4", 8, true,
    false};
constexpr Abilities kH265 = {
    "libx265", "preset=faster;crf=16;x265-params=log-level=none", 12, false, false, 16};
constexpr Abilities kVp9 = {"libvpx-vp9", "crf=10;b=0;qmax=16;cpu-used=4;row-mt=1", 12};
constexpr Abilities kFfv1 = {"ffv1", "level=3", 10, false, true, 1, 32767};
constexpr Abilities kProRes = {"prores_ks", "profile=4444", 10};

const Abilities& CodecFor(const GstVideoInfo& info, FileKind kind) {
  if (kind == FileKind::kWebm) return kVp9;
  if (GST_VIDEO_INFO_HAS_ALPHA(&info)) return kind == FileKind::kMkv ? kFfv1 : kProRes;
  return info.finfo->depth[0] > 8 ? kH265 : kH264;
}

bool HasOddSize(const GstVideoInfo& info) {
  return info.width % 2 != 0 || info.height % (GST_VIDEO_INFO_IS_INTERLACED(&info) ? 4 : 2) != 0;
}

// The planar YUV that loses least.
std::string FormatFor(const GstVideoInfo& info, const Abilities& codec, int depth) {
  const bool subsampled = codec.has_odd_sizes || !HasOddSize(info);
  const bool grey = GST_VIDEO_INFO_IS_GRAY(&info);
  const bool half_width = subsampled && (grey || info.finfo->w_sub[1] > 0);
  const bool half_height = subsampled && (grey || info.finfo->h_sub[1] > 0);
  if (&codec == &kVp9 && GST_VIDEO_INFO_HAS_ALPHA(&info)) return "A420";
  if (&codec == &kFfv1 && half_height && depth == 8) return "A420";
  if (&codec == &kFfv1 || &codec == &kProRes) return "A444_10LE";
  const std::string deep = depth > 8 ? "_" + std::to_string(depth) + "LE" : "";
  if (half_height) return "I420" + deep;
  if (half_width) return depth > 8 ? "I422" + deep : "Y42B";
  return "Y444" + deep;
}

std::string WhyUnplayable(const GstVideoInfo& info, const Abilities& codec,
                          const GstVideoFormatInfo& format) {
  if (&codec == &kH265) return "it is H.265, since it has more than 8 bits";
  if (format.h_sub[1] > 0) return "";
  if (HasOddSize(info)) return "its chroma is 4:4:4, since its size is odd";
  return format.w_sub[1] > 0 ? "it keeps its 4:2:2 chroma" : "it keeps its full colour, as 4:4:4";
}

}  // namespace

Encoding EncodingFor(const GstVideoInfo& info, FileKind kind) {
  const Abilities& codec = CodecFor(info, kind);
  if (std::min(info.width, info.height) < codec.least_side ||
      std::max(info.width, info.height) > codec.most_side) {
    throw Failure("the video is " + Size{info.width, info.height}.text() + ", and " +
                  codec.encoder + " takes sides from " + std::to_string(codec.least_side) + " to " +
                  std::to_string(codec.most_side));
  }
  const int own_depth = static_cast<int>(info.finfo->depth[0]);
  const int wanted_depth = std::clamp((own_depth + 1) / 2 * 2, 8, codec.max_depth);
  const GstVideoFormatInfo& format = *gst_video_format_get_info(
      gst_video_format_from_string(FormatFor(info, codec, wanted_depth).c_str()));
  const bool interlaced = GST_VIDEO_INFO_IS_INTERLACED(&info);
  Encoding encoding{codec.encoder, codec.options, format.format, info.colorimetry,
                    interlaced && codec.has_fields};
  if (!GST_VIDEO_INFO_IS_YUV(&info)) encoding.colour.matrix = GST_VIDEO_COLOR_MATRIX_BT709;
  // ProRes has no other range.
  if (GST_VIDEO_INFO_IS_RGB(&info) || &codec == &kProRes) {
    encoding.colour.range = GST_VIDEO_COLOR_RANGE_16_235;
  }

  if (interlaced && !codec.has_fields) {
    encoding.losses.emplace_back("the mark of interlacing; the fields stay woven");
  }
  if (!GST_VIDEO_INFO_IS_GRAY(&info) && info.finfo->h_sub[1] < format.h_sub[1]) {
    encoding.losses.emplace_back("full chroma beside transparency");
  }
  if (const int depth = static_cast<int>(format.depth[0]); own_depth > depth) {
    encoding.losses.push_back("more than " + std::to_string(depth) + " bits");
  }
  encoding.unplayable = WhyUnplayable(info, codec, format);
  return encoding;
}

}  // namespace gaussianpsf::cli
