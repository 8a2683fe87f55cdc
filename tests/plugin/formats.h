// The formats that the element promises to take, listed apart from its own caps.
#pragma once

#include <array>

namespace gaussianpsf::test {

inline constexpr std::array kFormats = {
    "GRAY8",     "I420",     "YV12",      "Y41B",      "Y42B",      "Y444",      "A420",
    "NV12",      "NV21",     "NV16",      "NV61",      "NV24",      "YUY2",      "UYVY",
    "YVYU",      "VYUY",     "AYUV",      "VUYA",      "RGB",       "BGR",       "RGBx",
    "BGRx",      "xRGB",     "xBGR",      "RGBA",      "BGRA",      "ARGB",      "ABGR",
    "GBR",       "GBRA",     "RGBP",      "BGRP",      "GRAY16_LE", "I420_10LE", "I422_10LE",
    "Y444_10LE", "GBR_10LE", "I420_12LE", "I422_12LE", "Y444_12LE", "GBR_12LE",  "Y444_16LE",
    "P010_10LE", "P012_LE",  "P016_LE",   "RGBA64_LE", "ARGB64",    "AYUV64"};

}  // namespace gaussianpsf::test
