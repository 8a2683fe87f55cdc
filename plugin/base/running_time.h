// When a buffer is shown.
#pragma once

#include <gst/gst.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace gaussianpsf {

// In nanoseconds of running time, which is negative ahead of a segment's start.
struct Interval {
  gint64 begin = 0;
  gint64 end = 0;
};

// None without a timestamp. With no duration, it is empty. In a segment that is not in time, as
// `appsrc`'s is by default, timestamps are running times.
inline std::optional<Interval> RunningTime(const GstSegment& segment, GstClockTime timestamp,
                                           GstClockTime duration) {
  if (!GST_CLOCK_TIME_IS_VALID(timestamp)) return {};
  // Over 70 years, and no sum of two overflows.
  constexpr guint64 kLongest = G_MAXINT64 / 4;
  const auto at = [&](GstClockTime position) {
    guint64 time = position;
    const int sign =
        segment.format != GST_FORMAT_TIME
            ? 1
            : gst_segment_to_running_time_full(&segment, GST_FORMAT_TIME, position, &time);
    return sign * static_cast<gint64>(std::min(time, kLongest));
  };
  const gint64 first = at(timestamp);
  const gint64 last = GST_CLOCK_TIME_IS_VALID(duration) ? at(timestamp + duration) : first;
  return Interval{std::min(first, last), std::max(first, last)};  // Playback may be in reverse.
}

// None for any other event.
inline std::optional<Interval> GapOf(GstEvent* event, const GstSegment& segment) {
  if (event->type != GST_EVENT_GAP) return {};
  GstClockTime timestamp = 0;
  GstClockTime duration = 0;
  gst_event_parse_gap(event, &timestamp, &duration);
  return RunningTime(segment, timestamp, duration);
}

// Gives every frame of a stream a time. One without a timestamp follows the one before.
class FrameClock {
 public:
  [[nodiscard]] Interval Of(const GstSegment& segment, const GstBuffer* frame) const {
    const gint64 duration =
        frame->duration < 3600 * GST_SECOND ? static_cast<gint64>(frame->duration) : kGuess;
    return RunningTime(segment, frame->pts, frame->duration)
        .value_or(Interval{next_, next_ + duration});
  }
  void Pass(Interval frame) { next_ = frame.end > frame.begin ? frame.end : frame.begin + kGuess; }

 private:
  static constexpr gint64 kGuess = GST_SECOND / 30;

  gint64 next_ = 0;
};

inline gint64 Nanoseconds(double seconds) { return std::llround(seconds * GST_SECOND); }

}  // namespace gaussianpsf
