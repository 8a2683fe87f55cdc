// The combiner's side pads, and what their streams have said.
#pragma once

#include <gst/gst.h>

#include <chrono>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "plugin/combiner/monitor.h"
#include "plugin/combiner/timeline.h"

namespace gaussianpsf {

// For any thread.
class Sides {
 public:
  using Lock = Monitor::Lock;

  explicit Sides(Monitor& monitor) : monitor_(monitor) {}

  void Add(GstPad* pad, SideKind kind);
  void Remove(GstPad* pad);
  // For when the element starts, and before it stops.
  void Start();
  void Stop();

  // From a side's stream. Push waits for room.
  GstFlowReturn Push(GstPad* pad, std::shared_ptr<const Note> note, std::optional<Interval> time);
  void Handle(GstPad* pad, GstEvent* event, const GstSegment& segment, bool may_be_still);

  // Of the video: what is held of it, which side streams may keep up with.
  void SetHeld(const Lock& lock, int frames, gint64 latest);
  // Unless this is OK, a side stream gets it rather than wait for room that would never come.
  void SetVideoFlow(const Lock& lock, GstFlowReturn flow);
  // Follows one of the video's flush events.
  void FlushWithVideo(const Lock& lock, const GstEvent* event);
  // Seeks the sides that were not flushed with the video to where its segment starts, which may not
  // be where it was asked to. Not for a streaming thread.
  void CatchUp(const GstSegment& segment, int flushes);
  // For CatchUp: how often the video has been flushed. None if no side is behind.
  std::optional<int> Behind();
  void SeekWithoutFlush(GstEvent* seek);

  struct Said {
    Ref<GstPad> pad;  // Null for one that has been released.
    SideKind kind;
    Verdict verdict;
  };
  // Which sides a frame may still wait for.
  enum class Patience { kNone, kNotForNewcomers, kForAll };
  // What each side says of a frame; nothing if one is still to be waited for.
  std::optional<std::vector<Said>> Collect(const Lock& lock, const Outlook& outlook, bool live,
                                           Patience patience, gint64 max_age);
  [[nodiscard]] bool HasNewcomer(const Lock& lock) const;

 private:
  struct Side {
    SideKind kind;
    Timeline timeline;
    bool newcomer = false;  // It joined while frames were going by, and has had no buffer yet.
    bool flushing = false;
    bool behind = false;  // The video has been flushed since this has, so its times mean nothing.
  };

  // Calls change(side) if the pad is still ours, and lets those who wait look again.
  template <class Change>
  void Update(GstPad* pad, const Change& change);
  template <class Test>
  std::vector<Ref<GstPad>> PadsThat(const Test& test);

  std::mutex catch_up_mutex_;  // Comes first, and is held while seeks are sent.
  Monitor& monitor_;
  std::map<GstPad*, Side> sides_;
  std::optional<std::thread::id> catching_up_;
  int flushes_ = 0;
  bool running_ = false;
  std::optional<guint32> video_stream_;  // Of the latest frame, once there has been one.
  int held_frames_ = 0;
  gint64 latest_frame_ = G_MININT64;
  GstFlowReturn video_flow_ = GST_FLOW_OK;
  std::chrono::steady_clock::time_point patient_until_;
  // The last detector's pad has been released. While it is being replaced, no face may show.
  bool lost_boxes_ = false;
};

}  // namespace gaussianpsf
