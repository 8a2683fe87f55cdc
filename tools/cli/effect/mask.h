// --mask: a side branch from a picture or a video.
#pragma once

#include <string>

#include "tools/cli/effect/source.h"

namespace gaussianpsf::cli {

class Mask : public Stage {
 public:
  // A still must be 8-bit grey.
  Mask(std::string path, Source& source, const Size& size);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;
  void Report(Notes& notes) const override;

 private:
  void Snap(GstPad* pad, Ref<GstBuffer>& buffer);

  std::string path_;
  Feed feed_;
  bool still_;
  bool stretched_ = false;
  bool all_black_ = true;
  double mask_end_ = 0;
  double video_end_ = 0;
};

}  // namespace gaussianpsf::cli
