// Brings every picture of a video to the first one's size, format and range.
#pragma once

extern "C" {
#include <libswscale/swscale.h>
}

#include <array>

#include "tools/cli/base/owned.h"
#include "tools/cli/movies/av.h"

namespace gaussianpsf::cli {

class Fitter {
 public:
  // Only the model's description counts, and it must outlive this.
  explicit Fitter(const AVFrame& model) : model_(model) {}

  // The picture itself if it fits. One of another shape is centred between black bars.
  Raw Fit(Raw picture);

 private:
  Raw Convert(const AVFrame& picture, int width, int height);

  const AVFrame& model_;
  Owned<SwsContext, sws_freeContext> scaler_;
  std::array<int, 8> settings_ = {};
};

}  // namespace gaussianpsf::cli
