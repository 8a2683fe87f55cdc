// What frames come from.
#pragma once

#include <gst/video/video.h>

#include <functional>
#include <memory>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"
#include "tools/cli/base/size.h"

namespace gaussianpsf::cli {

class FrameSource : public Interface {
 public:
  // Of every frame, which is upright.
  [[nodiscard]] virtual const GstVideoInfo& info() const = 0;
  [[nodiscard]] virtual bool still() const { return false; }
  // Its file says that it goes all the way round, so that its left and right edges meet.
  [[nodiscard]] virtual bool panorama() const { return false; }
  // As its file states it; 0 if it does not.
  [[nodiscard]] virtual double seconds() const { return 0; }
  // The same frames from the start, for another pass. Before the first is taken.
  [[nodiscard]] virtual std::unique_ptr<FrameSource> Again() const = 0;
  // Null at the end. A video's frames have rising times, and each lasts until the next. A frame's
  // `offset` is the time that its file states, which may be out of order.
  virtual Ref<GstBuffer> Next() = 0;

  [[nodiscard]] Size size() const {
    return {info().width, info().height, 1.0 * info().par_n / info().par_d};
  }
};

// When a frame starts and ends, in seconds.
struct TimeSpan {
  double start = 0;
  double end = 0;
};

inline TimeSpan TimeSpanOf(const GstBuffer& frame) {
  const GstClockTime duration = GST_CLOCK_TIME_IS_VALID(frame.duration) ? frame.duration : 0;
  return {static_cast<double>(frame.pts) / GST_SECOND,
          static_cast<double>(frame.pts + duration) / GST_SECOND};
}

using Opener = std::function<std::unique_ptr<FrameSource>()>;

}  // namespace gaussianpsf::cli
