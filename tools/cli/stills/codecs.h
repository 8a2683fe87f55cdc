// Picture files, through their own libraries: GStreamer's elements for them lose profiles, depth
// and chroma.
#pragma once

#include <csetjmp>
#include <optional>
#include <string>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// These give nothing for an animation.
std::optional<Picture> ReadHeif(Input& file);  // HEIC and AVIF.
std::optional<Picture> ReadPng(Input& file);
std::optional<Picture> ReadJpeg(Input& file);
std::optional<Picture> ReadTiff(Input& file);
std::optional<Picture> ReadWebp(Input& file);
std::optional<Picture> ReadPnm(Input& file);     // Grey or colour.
std::optional<Picture> ReadPixbuf(Input& file);  // BMP, GIF and PBM.

Bytes EncodePng(const Picture& picture);
// Adds what JPEG cannot hold to the picture's losses.
Bytes EncodeJpeg(Picture& picture);

inline constexpr const char* kFromCmyk = "CMYK became RGB, without its colour profile";
inline constexpr const char* kNoGainMap =
    "the gain map is left out, so it is no longer shown as HDR";
inline constexpr const char* kNoFurtherPictures =
    "further pictures in the file (a second eye's, depth, motion) are left out, since they would "
    "stay sharp";
inline constexpr double kCentimetresPerInch = 2.54;

// For libraries that report by longjmp. `work` must have no local with a destructor alive when it
// calls them.
bool Survives(std::jmp_buf& jump, const auto& work) {
  if (setjmp(jump) != 0) return false;
  work();
  return true;
}

}  // namespace gaussianpsf::cli
