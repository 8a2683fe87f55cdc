// --mask: a side branch from a picture or a video.
#pragma once

#include <memory>
#include <string>

#include "tools/cli/size.h"
#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

class Mask : public Stage {
 public:
  Mask(const std::string& path, const Size& size);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;
  void Report() const override;

 private:
  void Snap(GstPad* pad, Ref<GstBuffer>& buffer);

  std::string path_;
  std::unique_ptr<Stage> source_;
  bool still_ = false;
  bool stretched_ = false;
  bool all_black_ = true;
  double mask_end_ = 0;
  double video_end_ = 0;
};

}  // namespace gaussianpsf::cli
