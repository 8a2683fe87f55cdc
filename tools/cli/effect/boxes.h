// --box: gives the element the boxes that each frame has.
#pragma once

#include <vector>

#include "tools/cli/effect/stage.h"
#include "tools/cli/request/box.h"

namespace gaussianpsf::cli {

class Boxes : public Stage {
 public:
  Boxes(std::vector<Box> boxes, const Size& size);

  [[nodiscard]] std::string Describe() const override { return {}; }
  void Attach(Graph& graph) override;

 private:
  void Show(GstElement* blur, const Span& frame);

  std::vector<Box> boxes_;
  Size size_;
  Value fixed_{GST_TYPE_ARRAY};  // The user's own `regions`.
  std::vector<bool> on_;
  std::vector<bool> used_;
};

}  // namespace gaussianpsf::cli
