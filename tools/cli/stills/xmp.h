// The little of XMP that a picture keeps. It is written anew, since the rest can hold a thumbnail,
// a whole sharp copy or a place.
#pragma once

#include <span>
#include <string>

#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// The marks of a panorama; and the date, unless that is known.
void ReadXmp(std::span<const std::uint8_t> xmp, Metadata& metadata);

// Empty if there is nothing to say.
std::string MakeXmp(const Metadata& metadata);

}  // namespace gaussianpsf::cli
