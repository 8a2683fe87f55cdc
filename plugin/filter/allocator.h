// Memory for output frames.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

// GStreamer's own allocator aborts the process when memory runs out. Where an answered allocation
// query leaves the choice open, this enters one that reports it, and aligns to cache lines.
void PreferFallibleAllocator(GstQuery* query);

// Asks upstream for frames that start on a cache line, which are quicker to read.
void AskForCacheLines(GstQuery* query);

}  // namespace gaussianpsf
