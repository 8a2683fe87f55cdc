// The type of the combiner's side pads, which adds `sizing-policy`.
#pragma once

#include <gst/gst.h>

#include <atomic>

namespace gaussianpsf {

enum class SizingPolicy { kNone, kKeepAspectRatio };

struct Sizing {
  std::atomic<SizingPolicy> policy = SizingPolicy::kNone;
  // The user has chosen a policy, or has been told to.
  std::atomic<bool> considered = false;
};

GType SidePadType();

Sizing& SizingOf(GstPad* side_pad);

}  // namespace gaussianpsf
