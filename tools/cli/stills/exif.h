// The little of Exif that a picture keeps. The rest can hold a thumbnail or a place.
#pragma once

#include <span>

#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// The orientation and the date, from a TIFF structure with or without "Exif" before it.
void ReadExif(std::span<const std::uint8_t> exif, Metadata& metadata);

// A TIFF structure with the date alone; empty if there is none.
Bytes MakeExif(const Metadata& metadata);

}  // namespace gaussianpsf::cli
