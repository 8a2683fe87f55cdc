// --faces and --detector: side branches that find what to hide, and an account of their misses.
#pragma once

#include <vector>

#include "tools/cli/options.h"
#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

class Detectors : public Stage {
 public:
  Detectors(const Options& options, const Size& size);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;
  void Report() const override;

 private:
  bool HasDetection(GstBuffer* frame) const;
  void Count(bool detected, const Span& frame);

  bool faces_;
  bool still_;
  std::string caps_;  // Of the picture that detectors see.
  std::vector<std::string> fragments_;
  std::vector<std::string> labels_;

  int frames_ = 0;
  int misses_ = 0;
  bool missing_ = false;
  std::vector<Span> gaps_;
};

}  // namespace gaussianpsf::cli
