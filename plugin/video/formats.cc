#include "plugin/video/formats.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

Role RoleOf(const GstVideoFormatInfo& format, int component) {
  constexpr std::array kRgb = {kRed, kGreen, kBlue, kAlpha};
  constexpr std::array kYuv = {kLuma, kChromaU, kChromaV, kAlpha};
  return GST_VIDEO_FORMAT_INFO_IS_RGB(&format) ? kRgb[component] : kYuv[component];
}

// The byte of its pixel at which a component starts.
int OffsetOf(const GstVideoFormatInfo& format, int component) {
  // GStreamer 1.22 gives VYUY the offsets of UYVY.
  if (format.format == GST_VIDEO_FORMAT_VYUY) return std::array{1, 2, 0}[component];
  // And it puts the V of P010 and its kin 1 byte after U, not 2.
  const int word_bytes = format.depth[component] > 8 ? 2 : 1;
  return CeilDiv(static_cast<int>(format.poffset[component]), word_bytes) * word_bytes;
}

// The layer that a component belongs to, with every channel still padding.
Layer LayerOf(const GstVideoFormatInfo& format, int component) {
  const int bits = static_cast<int>(format.depth[component]);
  Packing packing{bits > 8 ? 2 : 1, bits, static_cast<int>(format.shift[component])};
  if (format.n_planes == 1 && format.w_sub[GST_VIDEO_COMP_U] > 0) {
    packing = {2, bits, 8 * (OffsetOf(format, component) % 2), true};
  }
  // Some sinks read padding as alpha, so a black border leaves it opaque.
  const Channel padding{kPadding, packing.max()};
  return {packing, 1 << format.w_sub[component], 1 << format.h_sub[component],
          std::vector(format.pixel_stride[component] / packing.word_bytes, padding)};
}

// Whether a component is in whole words of its own, as a layer's channels are.
bool FitsALayer(const GstVideoFormatInfo& format, int component) {
  const Layer layer = LayerOf(format, component);
  const auto [word_bytes, bits, shift, shared] = layer.packing;
  return bits >= 8 && (shift == 0 || shift + bits == 8 * word_bytes) && (!shared || bits == 8) &&
         layer.interleave() <= kMaxChannels &&
         OffsetOf(format, component) / word_bytes < layer.interleave();
}

Channel ChannelOf(const GstVideoInfo& video, int component) {
  const Role role = RoleOf(*video.finfo, component);
  const bool limited = video.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235 && role != kAlpha;
  const int at_8_bits = role == kChromaU || role == kChromaV ? 128 : (limited ? 16 : 0);
  return {role, at_8_bits << video.finfo->depth[component] >> 8};
}

}  // namespace

std::optional<Format> Format::Direct(const GstVideoInfo& video) {
  const GstVideoFormatInfo& format = *video.finfo;
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(&format)) return {};
  Format result{video, {{}, video.width, video.height}};
  std::vector<Layer>& layers = result.layout.layers;
  for (int component = 0; component < static_cast<int>(format.n_components); ++component) {
    if (!FitsALayer(format, component)) return {};
    const Layer layer = LayerOf(format, component);
    const int plane = static_cast<int>(format.plane[component]);
    int index = 0;
    while (index < std::ssize(layers) &&
           (result.planes[index] != plane || layers[index].packing != layer.packing)) {
      ++index;
    }
    if (index == std::ssize(layers)) layers.push_back(layer);
    if (layers[index].interleave() != layer.interleave()) return {};
    result.planes[index] = plane;
    layers[index].channels[OffsetOf(format, component) / layer.packing.word_bytes] =
        ChannelOf(video, component);
  }
  if (layers.front().packing.shared) std::ranges::reverse(layers);
  return result;
}

Format Format::Staged(const GstVideoInfo& video) {
  const GstVideoFormatInfo& format = *video.finfo;
  Format result{video, {{}, video.width, video.height}, {}, true};
  for (int component = 0; component < static_cast<int>(format.n_components); ++component) {
    const int bits = static_cast<int>(format.depth[component]);
    result.layout.layers.push_back({{format.depth[0] == 8 ? 1 : 2, bits},
                                    1 << format.w_sub[component],
                                    1 << format.h_sub[component],
                                    {ChannelOf(video, component)}});
  }
  return result;
}

}  // namespace gaussianpsf
