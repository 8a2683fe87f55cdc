// The filters that apply one axis of a PSF.
#pragma once

#include <optional>
#include <vector>

#include "core/design/kernel.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// A short kernel is `blur` alone. A wide one has no fine detail, so it is applied at the bottom of
// a pyramid: decimate, blur with what remains, and interpolate.
struct AxisDesign {
  // The result is `share` of the input's mean over a window, and the rest from the pyramid.
  struct BoxPart {
    Span window;
    double share;
  };

  std::vector<Polyphase> decimations;
  Polyphase blur;
  std::vector<Polyphase> interpolations;
  std::optional<BoxPart> box;
  double error = 0;  // As in Graph.
};

// The pyramids that may be used.
struct PyramidLimits {
  // The first level decimates by at most this: 2, 4 or 8.
  int first_factor = 4;
  // The highest order of its spline: by 4 in a fitted pyramid, and by 8.
  int order_by_4 = 5;
  int order_by_8 = 2;
  // Levels by 2 have odd orders, whose two phases mirror each other.
  bool odd_halvings = false;
  // A wide Gaussian goes a level deeper, rather than have more at the bottom.
  int bottom_taps = 40;
};

// `tolerance` is for AxisDesign::error, and `length` is the picture's, in samples.
struct AxisLimits : PyramidLimits {
  double tolerance;
  int length;
};

AxisDesign DesignAxis(const Psf& psf, const AxisPsf& axis, const AxisLimits& limits);

}  // namespace gaussianpsf
