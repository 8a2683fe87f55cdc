// Frames in, frames out: the element, and all that tells it where to blur.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "tools/cli/effect/source.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

class Effect {
 public:
  // What becomes of each upright frame, in a thread of the pipeline.
  using Sink = std::function<void(const GstVideoInfo& info, Ref<GstBuffer> frame)>;

  // `mask` is the source of --mask, or null. All three must outlive it.
  Effect(const Options& options, Source& in, Source* mask);

  // Before the user's properties.
  void Preset(Property property) { presets_.push_back(std::move(property)); }

  // Gives the sink every frame, with these fields in its caps. Calls `tick` several times a second.
  void Run(
      const std::string& fields, const Sink& sink, const std::function<void()>& tick = [] {});
  // What there is to say once OUT is finished.
  void Report(Notes& notes) const;

 private:
  const Options& options_;
  Feed feed_;
  std::vector<Property> presets_;
  std::vector<std::unique_ptr<Stage>> regions_;
};

}  // namespace gaussianpsf::cli
