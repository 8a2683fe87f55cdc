// The value of --box, --follow or --keep.
#pragma once

#include <array>
#include <limits>
#include <string>

#include "tools/cli/base/report.h"
#include "tools/cli/base/size.h"

namespace gaussianpsf::cli {

// From seconds or [h:]m:s. NaN for anything else.
double Seconds(const std::string& text);

class BoxOption {
 public:
  enum class Form { kBox, kFollow, kKeep };

  // X,Y,W,H[@FROM-TO], X,Y,W,H[@TIME] or X,Y[@TIME]. Throws UsageError.
  BoxOption(Form form, const std::string& value);

  // With the option's name.
  [[nodiscard]] const std::string& text() const { return text_; }

  // x, y, width and height in stored pixels, rounded outward. Throws if it lies outside.
  [[nodiscard]] std::array<int, 4> InPixels(const Size& size) const;

  [[nodiscard]] bool has_pixels_across() const {
    return !lengths_[0].per_cent || !lengths_[2].per_cent;
  }

  [[nodiscard]] double from() const { return from_; }
  [[nodiscard]] UsageError NoFrame() const {
    return UsageError{text_ + ": no frame is shown at that time"};
  }
  // Whether a frame that is shown from `start` until `end`, in seconds, has the box.
  [[nodiscard]] bool IsOn(double start, double end) const {
    return start <= to_ && (start >= from_ || end > from_);
  }

 private:
  struct Length {
    double value = 0;
    bool per_cent = false;
  };

  std::string text_;
  std::array<Length, 4> lengths_ = {{{}, {}, {1}, {1}}};
  double from_ = 0;
  double to_ = std::numeric_limits<double>::infinity();
};

}  // namespace gaussianpsf::cli
