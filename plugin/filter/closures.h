// Tells the application which frames fail closed, and why.
#pragma once

#include <gst/gst.h>

#include <bitset>
#include <mutex>

#include "plugin/filter/fault.h"

namespace gaussianpsf {

// Its lock is a leaf.
class Closures {
 public:
  // For the streaming thread, or while there is none.
  void Reset();
  // For each frame that goes out, with its running time.
  void Count(GstElement* element, Fault fault, gint64 time);

  // The `stats` property, for any thread.
  GstStructure* NewStats();

 private:
  std::mutex mutex_;
  guint64 frames_ = 0;
  guint64 closed_ = 0;
  Fault last_ = Fault::kNone;
  std::bitset<static_cast<int>(Fault::kUndetected) + 1> met_;
};

}  // namespace gaussianpsf
