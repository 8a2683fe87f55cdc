#include "plugin/formats.h"

#include <algorithm>
#include <string>

namespace gaussianpsf {
namespace {

constexpr const char* kFormats =
    "{ GRAY8, I420, YV12, Y41B, Y42B, Y444, A420, NV12, NV21, NV16, NV61, NV24, "
    "YUY2, UYVY, YVYU, VYUY, AYUV, VUYA, "
    "RGB, BGR, RGBx, BGRx, xRGB, xBGR, RGBA, BGRA, ARGB, ABGR, GBR, GBRA, RGBP, BGRP, "
    "GRAY16_LE, I420_10LE, I422_10LE, Y444_10LE, GBR_10LE, "
    "I420_12LE, I422_12LE, Y444_12LE, GBR_12LE, Y444_16LE, "
    "P010_10LE, P012_LE, P016_LE, RGBA64_LE, ARGB64, AYUV64 }";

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

}  // namespace

Ref<GstCaps> SupportedCaps() {
  const std::string size = "(int) [ 1, " + std::to_string(kMaxExtent) + " ]";
  const std::string fields = std::string(", format = (string) ") + kFormats + ", width = " + size +
                             ", height = " + size + ", framerate = " GST_VIDEO_FPS_RANGE;
  const std::string caps = "video/x-raw" + fields +
                           "; video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED ")" + fields +
                           ", interlace-mode = (string) alternate";
  return Ref<GstCaps>(gst_caps_from_string(caps.c_str()));
}

Format::Format(const GstVideoInfo& video) : info(video), layout{{}, video.width, video.height} {
  const GstVideoFormatInfo& format = *video.finfo;
  std::array<gint, GST_VIDEO_MAX_COMPONENTS> zeros = {};
  std::array<gint, GST_VIDEO_MAX_COMPONENTS> scales = {};
  gst_video_color_range_offsets(video.colorimetry.range, &format, zeros.data(), scales.data());

  for (int component = 0; component < static_cast<int>(format.n_components); ++component) {
    const Layer layer = LayerOf(format, component);
    const int plane = static_cast<int>(format.plane[component]);
    int index = 0;
    while (index < std::ssize(layout.layers) &&
           (planes[index] != plane || layout.layers[index].packing != layer.packing)) {
      ++index;
    }
    if (index == std::ssize(layout.layers)) layout.layers.push_back(layer);
    planes[index] = plane;
    layout.layers[index].channels[OffsetOf(format, component) / layer.packing.word_bytes] = {
        RoleOf(format, component), zeros[component]};
  }
  if (layout.layers.front().packing.shared) std::ranges::reverse(layout.layers);
}

}  // namespace gaussianpsf
