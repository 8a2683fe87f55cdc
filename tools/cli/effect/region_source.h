// A part of the pipeline that says where to blur, with the code that drives it.
#pragma once

#include <string>

#include "tools/cli/base/report.h"
#include "tools/cli/request/options.h"
#include "tools/cli/stream/pipeline.h"

namespace gaussianpsf::cli {

class RegionSource : public Interface {
 public:
  // Its elements, in the syntax of gst-launch.
  [[nodiscard]] virtual std::string Describe() const { return {}; }
  virtual void Attach(Pipeline& pipeline) = 0;
  // What there is to say after the last frame. Throws if it has not done what was asked.
  virtual void Report(Notes& notes) const = 0;
};

// Beside boxes that move, those of --box stay hard rectangles, unless a shape is asked for.
inline bool BoxesAreExact(const Options& options) {
  return options.has_moving_boxes() && !options.Sets("shape") && !options.Sets("feather");
}

// In a panorama, a box or its fringe goes on beyond the nearer edge, where its twin lies this far
// right.
inline int ToTwin(double x, double box_width, int width) {
  return 2 * x + box_width < width ? width : -width;
}

// The options must outlive these.
std::unique_ptr<RegionSource> NewBoxes(const Options& options, const FrameSource& in);
std::unique_ptr<RegionSource> NewMask(const Options& options, const Opener& open, const Size& size);
std::unique_ptr<RegionSource> NewMovingBoxes(const Options& options, const FrameSource& in);

}  // namespace gaussianpsf::cli
