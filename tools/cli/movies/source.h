// The frames of a video file, upright.
#pragma once

#include <string>

#include "tools/cli/movies/reader.h"
#include "tools/cli/movies/survey.h"
#include "tools/cli/size.h"

namespace gaussianpsf::cli {

class VideoSource : public Stage {
 public:
  VideoSource(std::string name, const Contents& contents);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;

  [[nodiscard]] const Size& size() const { return size_; }

 private:
  void HoldBack(GstPad* pad, Ref<GstBuffer>& frame);

  std::string name_;
  std::string path_;
  GstVideoInfo info_;
  std::string direction_;  // As videoflip names it.
  Size size_;
  TrackReader reader_;
  Ref<GstBuffer> held_;
};

}  // namespace gaussianpsf::cli
