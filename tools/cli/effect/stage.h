// A part of the pipeline, with the code that drives it.
#pragma once

#include <string>

#include "tools/cli/base/report.h"
#include "tools/cli/effect/graph.h"

namespace gaussianpsf::cli {

class Stage {
 public:
  Stage() = default;
  virtual ~Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  // Its elements, in the syntax of gst-launch.
  [[nodiscard]] virtual std::string Describe() const = 0;
  virtual void Attach(Graph& graph) = 0;
  // What there is to say once OUT is finished.
  virtual void Report(Notes& /*notes*/) const {}
};

}  // namespace gaussianpsf::cli
