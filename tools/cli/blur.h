// The middle of the pipeline: the element, and all that tells it where to blur.
#pragma once

#include <memory>
#include <vector>

#include "tools/cli/options.h"
#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

// Takes upright raw video, and gives the same. Its description can stand between two links.
class Blur : public Stage {
 public:
  // The options must outlive it. `presets` come before the user's properties.
  Blur(const Options& options, const Size& size, std::vector<Property> presets = {});

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;
  void Report() const override;

 private:
  const Options& options_;
  std::vector<Property> presets_;
  std::vector<std::unique_ptr<Stage>> regions_;
};

}  // namespace gaussianpsf::cli
