// What the element keeps between a stream's frames. Only the streaming thread touches it.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "core/filter.h"
#include "plugin/filter/formats.h"
#include "plugin/filter/properties.h"
#include "plugin/filter/task_pool.h"

namespace gaussianpsf {

// Any call may throw.
class Stream {
 public:
  Stream(GstBaseTransform* element, Properties& properties);

  // Comes before any frame.
  void SetFormat(const GstVideoInfo& info);
  void set_downstream_reads_video_meta(bool reads) { downstream_reads_video_meta_ = reads; }

  // Fixes the values for this frame, and decides whether it passes through.
  void Prepare(GstBuffer* in);
  GstFlowReturn Transform(GstBuffer* in, GstBuffer* out);

 private:
  void Configure();
  void WarnOnce(bool& warned, bool condition, const char* text);

  GstBaseTransform* element_;
  Properties& properties_;
  Format format_;
  Values values_;
  std::uint64_t values_version_ = 0;
  Filter filter_;
  std::optional<TaskPool> pool_;
  std::vector<Rect> rects_;
  bool downstream_reads_video_meta_ = false;
  bool warned_of_amplitude_ = false;
  bool warned_of_rounding_ = false;
};

}  // namespace gaussianpsf
