// The formats that the element promises to take, listed apart from its own caps.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "tests/support/pipeline.h"
#include "tests/support/video.h"

namespace gaussianpsf::test {

// The first in the caps, in their order.
inline constexpr std::array kUsualFormats = {
    "GRAY8",     "I420",     "YV12",      "Y41B",      "Y42B",      "Y444",      "A420",
    "NV12",      "NV21",     "NV16",      "NV61",      "NV24",      "YUY2",      "UYVY",
    "YVYU",      "VYUY",     "AYUV",      "VUYA",      "RGB",       "BGR",       "RGBx",
    "BGRx",      "xRGB",     "xBGR",      "RGBA",      "BGRA",      "ARGB",      "ABGR",
    "GBR",       "GBRA",     "RGBP",      "BGRP",      "GRAY16_LE", "I420_10LE", "I422_10LE",
    "Y444_10LE", "GBR_10LE", "I420_12LE", "I422_12LE", "Y444_12LE", "GBR_12LE",  "Y444_16LE",
    "P010_10LE", "P012_LE",  "P016_LE",   "RGBA64_LE", "ARGB64",    "AYUV64"};

// All that the installed GStreamer has, but for those with a palette or no sound way to pack them.
inline std::vector<const char*> AllFormats() {
  InitGStreamer();
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  std::vector<const char*> names;
  for (const GstVideoFormat format : std::span(all, count)) {
    const GstVideoFormatInfo* info = gst_video_format_get_info(format);
    const bool garbled = std::string_view(info->name).starts_with("MT2110");
    if (info->pack_func && !GST_VIDEO_FORMAT_INFO_HAS_PALETTE(info) && !garbled) {
      names.push_back(info->name);
    }
  }
  return names;
}

// The width, or the next if GStreamer would make the format's rows too short for it.
inline int SoundWidth(std::string_view format, int width) {
  const bool cramped =
      format == "UYVP" || format.find("_10LE32") == 4 || format == "NV12_10BE_8L128";
  return cramped ? width + width % 2 : width;
}

}  // namespace gaussianpsf::test
