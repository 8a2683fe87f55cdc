// The combiner's one lock, and the waiting for a change of anything under it.
#pragma once

#include <gst/gst.h>

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace gaussianpsf {

// It comes after GStreamer's stream locks and before its object locks. Nothing is pushed, asked or
// posted under it. A function that takes a Lock must be given this one.
class Monitor {
 public:
  using Lock = std::unique_lock<std::mutex>;

  [[nodiscard]] Lock Enter() { return Lock(mutex_); }

  void Notify(const Lock& /*lock*/) {
    changed_.notify_all();
    if (alarm_ != nullptr) gst_clock_id_unschedule(alarm_);
  }

  void Wait(Lock& lock) { changed_.wait(lock); }

  // These two return whether the time has come.
  bool WaitUntil(Lock& lock, std::chrono::steady_clock::time_point time) {
    return changed_.wait_until(lock, time) == std::cv_status::timeout;
  }
  // For one thread only.
  bool WaitUntil(Lock& lock, GstClock* clock, GstClockTime time) {
    GstClockID alarm = alarm_ = gst_clock_new_single_shot_id(clock, time);
    lock.unlock();
    const GstClockReturn result = gst_clock_id_wait(alarm, nullptr);
    lock.lock();
    alarm_ = nullptr;
    gst_clock_id_unref(alarm);
    return result != GST_CLOCK_UNSCHEDULED;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  GstClockID alarm_ = nullptr;
};

}  // namespace gaussianpsf
