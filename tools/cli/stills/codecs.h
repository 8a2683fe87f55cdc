// Picture files, through their own libraries: GStreamer's elements for them lose profiles, depth
// and chroma.
#pragma once

#include <csetjmp>
#include <string>

#include "tools/cli/input.h"
#include "tools/cli/report.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

Picture ReadPng(Input& file);
Picture ReadJpeg(Input& file);
Picture ReadTiff(Input& file);
Picture ReadWebp(Input& file);
Picture ReadPnm(Input& file);     // Grey or colour.
Picture ReadPixbuf(Input& file);  // BMP, GIF and PBM.

Bytes EncodePng(const Picture& picture);
// Adds what JPEG cannot hold to the picture's losses.
Bytes EncodeJpeg(Picture& picture);

inline constexpr const char* kFromCmyk = "CMYK became RGB, without its colour profile";
inline constexpr double kCentimetresPerInch = 2.54;

inline Failure Animated(const Input& file, const std::string& kind) {
  return Failure(file.path() + " is an animated " + kind + "; convert it to a video first");
}

// For libraries that report by longjmp. `work` must have no local with a destructor alive when it
// calls them.
bool Survives(std::jmp_buf& jump, const auto& work) {
  if (setjmp(jump) != 0) return false;
  work();
  return true;
}

}  // namespace gaussianpsf::cli
