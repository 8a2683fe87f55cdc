// What the element keeps between a stream's frames. Only the streaming thread touches it.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <cstdint>
#include <optional>

#include "core/filter.h"
#include "plugin/base/running_time.h"
#include "plugin/filter/closures.h"
#include "plugin/filter/frames.h"
#include "plugin/filter/passthrough.h"
#include "plugin/filter/properties.h"
#include "plugin/filter/task_pool.h"
#include "plugin/video/formats.h"

namespace gaussianpsf {

// Any call may throw.
class Stream {
 public:
  Stream(GstBaseTransform* element, Properties& properties, Closures& closures);

  // Comes before any other call.
  void SetFormat(Format format);
  void DecideAllocation(GstQuery* answered) { passthrough_.Learn(answered); }
  void ProposeAllocation(GstQuery* query);

  void Flush() { selector_.Flush(); }
  void StartAnother();

  // Fixes the values and the regions for this frame, whose metas it may change.
  void Prepare(Ref<GstBuffer>& frame);
  // Whether the frame comes out as it went in.
  [[nodiscard]] bool idle() const { return idle_; }
  // And whether it can do so in its own buffer.
  bool PassesThrough(GstBuffer* in);
  // The two buffers are one if it does.
  GstFlowReturn Transform(GstBuffer* in, GstBuffer* out);

 private:
  void Configure(double least_sigma);
  // Idle, and not just until something is detected.
  [[nodiscard]] bool resting() const { return idle_ && values_.selection.roi_sigma_ratio == 0; }
  void Process(GstBuffer* in, GstBuffer* out);
  void Warn(GstBuffer* in);
  void WarnOnce(bool& warned, bool condition, const char* text);

  GstBaseTransform* element_;
  Properties& properties_;
  Closures& closures_;
  Format format_;
  Values values_;
  std::uint64_t values_version_ = 0;
  Filter filter_;
  Stagings stagings_;
  std::optional<TaskPool> pool_;
  Passthrough passthrough_;
  FrameClock clock_;
  gint64 time_ = 0;
  Window window_;
  Selector selector_;
  bool idle_ = false;
  bool warned_of_amplitude_ = false;
  bool warned_of_rounding_ = false;
  bool warned_of_turning_ = false;
  bool warned_of_varying_ = false;
  bool warned_of_base_ = false;
  bool warned_of_channels_ = false;
  bool warned_of_missing_ = false;
};

}  // namespace gaussianpsf
