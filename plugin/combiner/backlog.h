// The video that has entered the combiner and not yet left. It knows no pad and no thread.
#pragma once

#include <gst/video/video.h>

#include <deque>
#include <optional>

#include "plugin/base/handles.h"
#include "plugin/combiner/outlook.h"

namespace gaussianpsf {

struct HeldFrame {
  Ref<GstBuffer> buffer;
  GstVideoInfo info;
  Interval time;
  GstClockTime stream_time;
  VideoView view;
  gint64 position;  // As `time`, but it never goes back.
  guint64 serial;
  bool overtaken;
};

class Backlog {
 public:
  // One of the two.
  struct Item {
    HeldFrame frame = {};
    Ref<GstEvent> event = {};
    bool ends_view = false;
    std::optional<Interval> gap = {};
  };

  // Each returns false, and keeps nothing, for want of caps that say what the video is.
  bool Add(Ref<GstBuffer> frame);
  bool Add(Ref<GstEvent> event);
  Item Take();
  // Leaves the events that outlast a flush.
  void Flush();

  [[nodiscard]] bool empty() const { return items_.empty(); }
  // Null unless a frame is next.
  HeldFrame* next_frame() {
    return empty() || items_.front().event ? nullptr : &items_.front().frame;
  }
  // For that frame. `stalled` says that no more will come until some have left.
  [[nodiscard]] Outlook Look(gint64 lookahead, bool stalled) const;

  [[nodiscard]] int frames() const { return frames_; }
  // The greatest of their times.
  [[nodiscard]] gint64 latest() const;
  // Whether the first and the last are this far apart, or there is no room for another anyway.
  [[nodiscard]] bool Spans(gint64 time) const;
  [[nodiscard]] bool Has(GstEventType type) const;

 private:
  // For timestamps that stand still. It is more than three seconds at 240 frames a second.
  static constexpr int kMostFrames = 1024;

  // Whether the event ends the view.
  bool Follow(GstEvent* event);

  std::deque<Item> items_;
  int frames_ = 0;
  // Of what was last added.
  std::optional<GstVideoInfo> info_;
  GstSegment segment_ = {};
  guint32 stream_number_ = GST_SEQNUM_INVALID;
  guint32 segment_number_ = GST_SEQNUM_INVALID;
  FrameClock clock_;
  VideoView view_;
  std::optional<gint64> last_time_;
  std::optional<gint64> last_gap_;
  gint64 position_ = 0;
  guint64 serial_ = 0;
  bool view_is_new_ = false;
};

}  // namespace gaussianpsf
