// The video's way through the combiner: a queue, which a frame leaves when its side streams have
// spoken or its time is up. Only its metas change.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <chrono>
#include <optional>

#include "plugin/combiner/annotator.h"
#include "plugin/combiner/backlog.h"
#include "plugin/combiner/pace.h"
#include "plugin/combiner/sides.h"

namespace gaussianpsf {

// Properties: two in seconds, and two in nanoseconds.
struct Timing {
  std::atomic<double> max_age = 1;
  std::atomic<double> lookahead = 0;
  std::atomic<guint64> latency = 0;
  std::atomic<guint64> min_upstream_latency = 0;
};

// Any call may throw.
class VideoPath {
 public:
  VideoPath(GstPad* sink, GstPad* src, Monitor& monitor, Sides& sides, Annotator& annotator,
            const Timing& timing);

  // From upstream's thread.
  GstFlowReturn Receive(Ref<GstBuffer> frame);
  GstFlowReturn Receive(Ref<GstEvent> event);
  bool Forward(GstQuery* serialized);

  // From any.
  void SetActive(bool active);
  // Only then does the clock count.
  void SetPlaying(bool playing);
  [[nodiscard]] bool playing() const { return playing_; }
  void AnswerLatency(GstQuery* query);
  // The streams may no longer be as they have answered.
  void ForgetPace();

  // From the source pad's task: waits for the next frame or event, and sends it.
  void SendNext();

 private:
  using Lock = Monitor::Lock;
  using Patience = Sides::Patience;

  [[nodiscard]] bool stopped() const { return !active_ || flushing_; }
  // Downstream wants no more frames of this stream.
  [[nodiscard]] bool refused() const {
    return flow_ != GST_FLOW_OK && flow_ != GST_FLOW_NOT_LINKED;
  }
  [[nodiscard]] bool live() const { return pace_.live || taken_for_live_; }
  [[nodiscard]] gint64 lookahead() const { return Nanoseconds(timing_.lookahead); }
  [[nodiscard]] bool HasRoom() const;

  Pace RenewPace();
  // Waits until all has left, and returns whether it has.
  bool Drain();
  GstFlowReturn Flush(Ref<GstEvent> event);
  void SetFlow(const Lock& lock, GstFlowReturn flow);
  void HeldChanged(const Lock& lock);

  // Returns what is left of the frame's patience.
  Patience Await(Lock& lock, const HeldFrame& frame, std::chrono::steady_clock::time_point since,
                 Patience patience);
  void SendEvent(Lock& lock);
  void SendFrame(Lock& lock, std::span<const Sides::Said> said);

  GstElement* element_;
  GstPad* sink_;
  GstPad* src_;
  Monitor& monitor_;
  Sides& sides_;
  Annotator& annotator_;
  const Timing& timing_;
  std::atomic<bool> playing_ = false;

  // The rest is under the monitor.
  Backlog backlog_;
  Pace pace_;
  bool pace_is_fresh_ = false;
  bool taken_for_live_ = false;
  bool active_ = false;
  bool flushing_ = false;
  bool draining_ = false;  // Upstream waits for what is held to leave.
  bool starved_ = false;   // The next frame waits for a side stream.
  bool sending_ = false;
  GstFlowReturn flow_ = GST_FLOW_OK;  // Downstream's last answer.
  bool flow_unreported_ = false;      // To upstream.
};

}  // namespace gaussianpsf
