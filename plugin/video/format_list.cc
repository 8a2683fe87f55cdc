#include "plugin/video/format_list.h"

#include <algorithm>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/video/mapped_frame.h"
#include "plugin/video/staging.h"

namespace gaussianpsf {
namespace {

// Negotiation prefers the earlier, so this order must stay. Other formats follow.
constexpr std::array kPreferred = {
    "GRAY8",     "I420",     "YV12",      "Y41B",      "Y42B",      "Y444",      "A420",
    "NV12",      "NV21",     "NV16",      "NV61",      "NV24",      "YUY2",      "UYVY",
    "YVYU",      "VYUY",     "AYUV",      "VUYA",      "RGB",       "BGR",       "RGBx",
    "BGRx",      "xRGB",     "xBGR",      "RGBA",      "BGRA",      "ARGB",      "ABGR",
    "GBR",       "GBRA",     "RGBP",      "BGRP",      "GRAY16_LE", "I420_10LE", "I422_10LE",
    "Y444_10LE", "GBR_10LE", "I420_12LE", "I422_12LE", "Y444_12LE", "GBR_12LE",  "Y444_16LE",
    "P010_10LE", "P012_LE",  "P016_LE",   "RGBA64_LE", "ARGB64",    "AYUV64"};

// A small frame of known samples, packed by GStreamer, against which descriptions are checked.
class Trial {
 public:
  explicit Trial(const GstVideoInfo& info) : staged_(Format::Staged(info)), memory_(2 * info.size) {
    frame_.info = info;
    for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
      frame_.data[plane] = &memory_[info.offset[plane]];
    }
    Staging source;
    source.Reserve(staged_, kPixels);
    ForEachSample(staged_, [&](int layer, int /*channel*/, int x, int y, int code) {
      std::memcpy(source.Samples(layer, {{x, x + 1}, {y, y + 1}}).data, &code,
                  staged_.layout.layers[layer].packing.word_bytes);
    });
    source.Pack(frame_);
  }

  static constexpr Rect kPixels = {{0, 24}, {0, 8}};

  // Whether the samples are where a direct format says.
  [[nodiscard]] bool Confirms(const Format& direct) const {
    return Finds(direct, [&](int layer) {
      const int plane = direct.planes[layer];
      return View<std::byte>{static_cast<std::byte*>(frame_.data[plane]),
                             frame_.info.stride[plane]};
    });
  }

  [[nodiscard]] bool Unpacks() const {
    Staging result;
    result.Reserve(staged_, kPixels);
    result.Unpack(frame_);
    return Finds(staged_, [&](int layer) { return result.Samples(layer, kPixels); });
  }

 private:
  // Calls visit(layer, channel, x, y, code), with a code that depends on the role and place alone.
  static void ForEachSample(const Format& format, const auto& visit) {
    for (int index = 0; index < std::ssize(format.layout.layers); ++index) {
      const Layer& layer = format.layout.layers[index];
      const int width = kPixels.x.end / layer.subsampling_x;
      for (int c = 0; c < layer.interleave(); ++c) {
        const Role role = layer.channels[c].role;
        for (int i = 0; role != kPadding && i < width * kPixels.y.end / layer.subsampling_y; ++i) {
          const std::uint32_t hash = (role * 1000 + i) * 2654435761U;
          visit(index, c, i % width, i / width,
                static_cast<int>(hash >> (32 - layer.packing.bits)));
        }
      }
    }
  }

  [[nodiscard]] bool Finds(const Format& format, const auto& view_of) const {
    int missing = 0;
    ForEachSample(staged_, [&](auto... /*sample*/) { ++missing; });
    ForEachSample(format, [&](int index, int channel, int x, int y, int code) {
      const Layer& layer = format.layout.layers[index];
      const Packing& packing = layer.packing;
      int word = 0;
      std::memcpy(
          &word,
          view_of(index).At(y, layer.Bytes(x) + std::ptrdiff_t{channel} * packing.word_bytes),
          packing.word_bytes);
      if ((word & packing.mask()) >> packing.shift == code) --missing;
    });
    return missing == 0;
  }

  Format staged_;
  std::vector<std::byte> memory_;
  GstVideoFrame frame_ = {};
};

std::optional<Format> Try(GstVideoFormat format) {
  const GstVideoFormatInfo& about = *gst_video_format_get_info(format);
  GstVideoInfo info;
  if (about.pack_func == nullptr || about.unpack_func == nullptr || about.pack_lines != 1 ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&about) ||
      !gst_video_info_set_format(&info, format, Trial::kPixels.x.end, Trial::kPixels.y.end)) {
    return {};
  }
  const Trial trial(info);
  if (std::optional<Format> direct = Format::Direct(info); direct && trial.Confirms(*direct)) {
    return direct;
  }
  return trial.Unpacks() ? std::optional(Format::Staged(info)) : std::nullopt;
}

// In the order of the caps.
const std::vector<Format>& Formats() {
  static const std::vector<Format> kFormats = [] {
    guint count = 0;
    const GstVideoFormat* all = gst_video_formats_raw(&count);
    std::vector<Format> formats;
    for (const GstVideoFormat format : std::span(all, count)) {
      if (std::optional<Format> taken = Try(format)) formats.push_back(std::move(*taken));
    }
    std::ranges::stable_sort(formats, {}, [](const Format& format) {
      return std::pair(format.staged,
                       std::ranges::find(kPreferred, std::string_view(format.info.finfo->name)));
    });
    return formats;
  }();
  return kFormats;
}

const Format* Listed(const GstVideoInfo& info) {
  const auto found = std::ranges::find(Formats(), info.finfo,
                                       [](const Format& format) { return format.info.finfo; });
  return found == Formats().end() ? nullptr : &*found;
}

Ref<GstCaps> CapsOf(const std::function<bool(const Format&)>& wanted) {
  std::string names;
  for (const Format& format : Formats()) {
    if (wanted(format)) names.append(names.empty() ? "" : ", ").append(format.info.finfo->name);
  }
  const std::string size = "(int) [ 1, " + std::to_string(kMaxExtent) + " ]";
  const std::string fields = ", format = (string) { " + names + " }, width = " + size +
                             ", height = " + size + ", framerate = " GST_VIDEO_FPS_RANGE;
  std::string caps = "video/x-raw" + fields +
                     "; video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED ")" + fields +
                     ", interlace-mode = (string) alternate";
  // Features match only as a whole, and elements differ in whether they name the memory.
  for (const char* memory : {GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY ", ", ""}) {
    caps.append("; video/x-raw(").append(memory);
    caps.append(GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION ")").append(fields);
  }
  return Ref<GstCaps>(gst_caps_from_string(caps.c_str()));
}

// At some odd widths, GStreamer gives 10-bit formats rows that are too short for their chroma.
bool HasRoomForItsRows(const GstVideoInfo& info) {
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(info.finfo)) {
    return info.finfo->format != GST_VIDEO_FORMAT_NV12_10BE_8L128 || info.width % 2 == 0;
  }
  for (int plane = 0; plane < static_cast<int>(info.finfo->n_planes); ++plane) {
    if (RowBytes(info, plane, info.width) > info.stride[plane]) return false;
  }
  return true;
}

}  // namespace

Ref<GstCaps> SupportedCaps() {
  return CapsOf([](const Format& /*format*/) { return true; });
}

Ref<GstCaps> WholeFrameCaps() {
  Ref<GstCaps> caps = SupportedCaps();
  gst_caps_remove_structure(caps.get(), 1);
  return caps;
}

Ref<GstCaps> LinearCaps() {
  return CapsOf([](const Format& format) { return !GST_VIDEO_INFO_IS_YUV(&format.info); });
}

Ref<GstCaps> DirectCaps(const std::function<bool(const Format&)>& wanted) {
  const auto direct = [&](const Format& format) { return !format.staged && wanted(format); };
  return Ref<GstCaps>(gst_caps_truncate(CapsOf(direct).release()));
}

bool Takes(const GstVideoInfo& info) {
  const Format* listed = Listed(info);
  // "fields" mode is two frames in a buffer, each with a meta of its own.
  return listed != nullptr && info.interlace_mode != GST_VIDEO_INTERLACE_MODE_FIELDS &&
         (!listed->staged || HasRoomForItsRows(info));
}

Format FormatOf(const GstVideoInfo& info) {
  return Listed(info)->staged ? Format::Staged(info) : Format::Direct(info).value();
}

}  // namespace gaussianpsf
