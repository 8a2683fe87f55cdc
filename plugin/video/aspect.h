// The shape of a picture on the screen, and where it lies in a frame of another shape.
#pragma once

#include <gst/video/video.h>

#include <algorithm>

#include "plugin/video/window.h"

namespace gaussianpsf {

// Width over height, of these pixels of a frame.
inline double DisplayAspect(const GstVideoInfo& info, Rect pixels) {
  return 1.0 * pixels.x.size() * std::max(1, info.par_n) / pixels.y.size() /
         std::max(1, info.par_d);
}

// The part of these pixels that is between the bars, rounded as `videoscale` does. Where chroma is
// subsampled, it may have started a pixel early, so the last one is left out.
inline Rect BetweenBars(const GstVideoInfo& info, Rect pixels, double aspect) {
  const double widening = DisplayAspect(info, pixels) / aspect;
  const auto fit = [](Span span, double share, guint log2_block) {
    const int size = std::max(1, static_cast<int>(span.size() * std::min(1.0, share) + 1e-6));
    const int bar = (span.size() - size) / 2;
    return Span{span.begin + bar, span.begin + bar + std::max(1, size - bar % (1 << log2_block))};
  };
  return {fit(pixels.x, 1 / widening, info.finfo->w_sub[GST_VIDEO_COMP_U]),
          fit(pixels.y, widening, info.finfo->h_sub[GST_VIDEO_COMP_U])};
}

// Whether a scaler between these caps has to choose between stretching and bars of over a pixel.
inline bool Reshapes(const GstVideoInfo& in, const GstVideoInfo& out) {
  const Rect picture = BetweenBars(out, FrameOf(out), DisplayAspect(in, FrameOf(in)));
  return out.width - picture.x.size() > 1 || out.height - picture.y.size() > 1;
}

}  // namespace gaussianpsf
