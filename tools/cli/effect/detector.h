// --faces and --detector: side branches that find what to hide, and an account of their misses.
#pragma once

#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "plugin/metas/labels.h"
#include "tools/cli/effect/finders.h"
#include "tools/cli/effect/source.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

class Detectors : public Stage {
 public:
  Detectors(const Options& options, const Source& in);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;
  void Report(Notes& notes) const override;

 private:
  // A detector's answer for a frame.
  struct Look {
    double time;
    bool found;
  };

  void Note(std::size_t detector, GstPad* pad, GstBuffer* frame);
  // What the detectors found in this very frame, whatever is held from others.
  bool WasFoundAt(double time);
  void Count(const Span& frame);

  bool still_;
  std::string caps_;  // Of the picture that detectors see.
  std::optional<FaceFinders> faces_;
  std::vector<std::string> fragments_;
  Labels labels_;

  std::mutex mutex_;
  std::vector<std::deque<Look>> looks_;  // Of each, from the frame that was last counted.

  int frames_ = 0;
  int misses_ = 0;
  bool missing_ = false;
  std::vector<Span> gaps_;
};

}  // namespace gaussianpsf::cli
