// Brings every picture of a video upright, and to the first one's size, shape, format and range.
#pragma once

#include <string>

#include "tools/cli/av/filter.h"

namespace gaussianpsf::cli {

class Fitter {
 public:
  // `first` is as it is stored, and `matrix` says how it is shown.
  Fitter(const AVFrame& first, ByteSpan matrix, bool with_alpha);

  // The description and side data of the first, once it is fitted.
  [[nodiscard]] const AVFrame& model() const { return *model_; }
  // Whether the matrix turns by other than right angles, which is not followed.
  [[nodiscard]] bool askew() const { return askew_; }

  // The picture itself if it fits. One of another shape is centred between black bars, and one
  // that loses its alpha is laid on black.
  Raw Fit(Raw picture);

 private:
  Raw model_ = NewRaw();
  std::string turn_;  // As filters.
  bool transposed_ = false;
  bool askew_ = false;
  FilterChain filter_;
};

}  // namespace gaussianpsf::cli
