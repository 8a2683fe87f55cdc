// Animated WebP, through libwebp, since libavcodec reads only the still kind.
#pragma once

#include <memory>
#include <string>

#include "tools/cli/movies/decoder.h"

namespace gaussianpsf::cli {

std::unique_ptr<Decoder> NewWebpDecoder(const std::string& path);

}  // namespace gaussianpsf::cli
