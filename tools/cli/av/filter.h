// A chain of libavfilter's filters, for pictures or for sound.
#pragma once

#include <cstdint>  // FFmpeg needs its macros first.

extern "C" {
#include <libavfilter/avfilter.h>
}

#include <string>

#include "tools/cli/av/av.h"

namespace gaussianpsf::cli {

class FilterChain {
 public:
  // If the chain or the frame's format has changed, it starts afresh. Null is the end.
  void Send(const std::string& chain, Raw frame);
  // Null if none is ready.
  Raw Take();

  // For a chain that gives one frame for each.
  Raw Apply(const std::string& chain, Raw frame) {
    Send(chain, std::move(frame));
    return Raw(Allocated(Take().release()));
  }

 private:
  std::string description_;
  Av<AVFilterGraph, avfilter_graph_free> graph_;
  AVFilterContext* source_ = nullptr;
  AVFilterContext* sink_ = nullptr;
};

// As filters take it.
std::string LayoutName(const AVChannelLayout& layout);

}  // namespace gaussianpsf::cli
