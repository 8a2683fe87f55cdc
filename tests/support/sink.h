// A sink that copes only with what it has said it does.
#pragma once

#include <gst/gst.h>

#include <mutex>

#include "tests/support/video.h"

namespace gaussianpsf::test {

struct Terms {
  bool video_meta = false;
  bool crop_meta = false;
  guint held_buffers = 0;
};

// The caps' picture in a buffer, as an element on these terms finds it.
Image Shown(const Video& video, GstBuffer* buffer, const Terms& terms = {true, true});

// Answers the allocation queries that reach a sink pad. Must outlive the stream.
class Sink {
 public:
  Sink(GstPad* pad, const Terms& terms);

  // Asks upstream to negotiate again. For any thread.
  void Change(const Terms& terms);
  // Of the last answer.
  [[nodiscard]] Terms agreed() const;
  [[nodiscard]] int queries() const;

 private:
  void Answer(GstQuery* query);

  GstPad* pad_;
  mutable std::mutex mutex_;
  Terms wanted_;
  Terms agreed_;
  int queries_ = 0;
};

}  // namespace gaussianpsf::test
