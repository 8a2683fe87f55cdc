// The combiner's side pads, and what their streams have said.
#pragma once

#include <gst/base/gstaggregator.h>

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "plugin/combiner/timeline.h"

namespace gaussianpsf {

// For any thread. Its lock comes before GstAggregator's, and nothing is pushed or posted under it.
//
// GstAggregator waits until each pad has a buffer queued or has ended, but one side buffer may
// serve many frames. So none is queued there. A side pad is reported as ended, except while a frame
// waits for it; the waiting, its deadline and the latency stay the base class's.
class Sides {
 public:
  explicit Sides(GstAggregator* element) : element_(element) {}

  void Add(GstPad* pad, SideKind kind);
  void Remove(GstPad* pad);
  // For when the element starts, and before it stops.
  void Start();
  void Stop();

  // From a side's stream. Push waits for room.
  GstFlowReturn Push(GstPad* pad, std::shared_ptr<const Note> note, std::optional<Interval> time);
  void Handle(GstPad* pad, GstEvent* event, const GstSegment& segment);

  // Side streams get this answer from now on, until the video is flushed.
  void EndWithVideo(GstFlowReturn flow);
  // Follows the video's flush event, which the base class must then see on every other pad.
  void FlushWithVideo(GstPad* video, GstEvent* event);
  // Seeks the sides that were not flushed with the video to where its segment starts, which may not
  // be where it was asked to. Not for a streaming thread.
  void CatchUp(const GstSegment& segment, int flushes);
  // For CatchUp: how often the video has been flushed. None if no side is behind.
  std::optional<int> Behind();
  void SeekWithoutFlush(GstEvent* seek);

  struct Said {
    SideKind kind;
    std::shared_ptr<const Note> note;
  };
  // What each side says of a frame; nothing if one is still to be waited for.
  std::optional<std::vector<Said>> Collect(Interval frame, bool live, bool may_wait,
                                           gint64 max_age);

 private:
  struct Side {
    SideKind kind;
    Timeline timeline;
    bool flushing = false;
    bool behind = false;  // The video has been flushed since this has, so its times mean nothing.
  };

  // Calls change(side) if the pad is still ours, and lets those who wait look again.
  template <class Change>
  void Update(GstPad* pad, const Change& change);
  template <class Test>
  std::vector<Ref<GstPad>> PadsThat(const Test& test);
  void Tell(GstPad* pad, GstEvent* event);
  void SetAwaited(GstPad* pad, bool awaited);

  GstAggregator* element_;
  std::mutex catch_up_mutex_;  // Comes first, and is held while seeks are sent.
  std::mutex mutex_;
  std::condition_variable room_;
  std::map<GstPad*, Side> sides_;
  std::optional<std::thread::id> catching_up_;
  int flushes_ = 0;
  bool running_ = false;
  GstFlowReturn video_flow_ = GST_FLOW_OK;
  // The last detector's pad has been released. While it is being replaced, no face may show.
  bool lost_boxes_ = false;
};

}  // namespace gaussianpsf
