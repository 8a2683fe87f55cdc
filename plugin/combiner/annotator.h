// Gives each frame what its side streams say of it, and keeps the account of that.
#pragma once

#include <gst/gst.h>

#include <mutex>
#include <span>

#include "plugin/combiner/backlog.h"
#include "plugin/combiner/sides.h"

namespace gaussianpsf {

// `gaussianpsfcombiner`
GstDebugCategory* CombinerCategory();

// Its lock is a leaf.
class Annotator {
 public:
  explicit Annotator(GstElement* element) : element_(element) {}

  // Makes the frame's buffer writable, which copies no pixel.
  void Annotate(HeldFrame& frame, std::span<const Sides::Said> said);

  // The `stats` property, for any thread.
  void Reset();
  GstStructure* NewStats();

 private:
  void Log(const HeldFrame& frame, const Sides::Said& side) const;
  void CheckShape(const Sides::Said& side, double aspect) const;

  GstElement* element_;
  std::mutex mutex_;
  guint64 frames_ = 0;
  guint64 uncovered_ = 0;
  gint64 oldest_ = 0;
};

}  // namespace gaussianpsf
