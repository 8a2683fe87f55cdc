// The detectors that --faces stands for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/effect/graph.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

// Those that are built into the command.
void RegisterElements();

class FaceFinders {
 public:
  // The network if there is a model, and otherwise the cascade.
  FaceFinders(const Options& options, bool still);

  // In the syntax of gst-launch.
  [[nodiscard]] const std::vector<std::string>& fragments() const { return fragments_; }
  void Attach(Graph& graph) const;

 private:
  std::optional<std::string> model_;
  std::vector<std::string> fragments_;
};

// What to tell the user, if the cascade has to serve.
std::optional<std::string> FaceAdvice(const Options& options);

}  // namespace gaussianpsf::cli
