// Picture files, through their own libraries: GStreamer's elements for them lose profiles, depth
// and chroma.
#pragma once

#include <csetjmp>
#include <optional>

#include "tools/cli/base/report.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// These give nothing for an animation or a video.
std::optional<Raster> ReadHeif(Input& file);  // HEIC and AVIF.
std::optional<Raster> ReadPng(Input& file);
std::optional<Raster> ReadJpeg(Input& file);
std::optional<Raster> ReadTiff(Input& file);
std::optional<Raster> ReadWebp(Input& file);
std::optional<Raster> ReadBmp(Input& file);
std::optional<Raster> ReadGif(Input& file);
std::optional<Raster> ReadPnm(Input& file);

// libavif gives each tile the turn or crop of the whole picture too, and libheif would apply both.
// This takes those off the tiles in `bytes`, which are the file's. Returns the tiles.
std::set<std::uint64_t> UnturnTiles(Input& file, Bytes& bytes);

Bytes EncodePng(const Raster& picture);
// Of an opaque one. Adds what JPEG cannot hold to the picture's losses.
Bytes EncodeJpeg(Raster& picture);

inline constexpr double kCentimetresPerInch = 2.54;

// For libraries that report by longjmp. `work` must have no local with a destructor alive when it
// calls them.
bool Survives(std::jmp_buf& jump, const auto& work) {
  if (setjmp(jump) != 0) return false;
  work();
  return true;
}

}  // namespace gaussianpsf::cli
