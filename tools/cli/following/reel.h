// IN's frames as the tracker wants them, with the motion between them.
#pragma once

#include <memory>
#include <optional>

#include "plugin/faces/finder.h"
#include "plugin/faces/flow.h"
#include "plugin/video/format_list.h"
#include "plugin/video/window.h"
#include "tools/cli/stream/source.h"

namespace gaussianpsf::cli {

struct Glimpse {
  Ref<GstBuffer> frame;
  TimeSpan span;
  Bitmap plain;
  GreyFrame grey;
  std::optional<Flow> flow;  // From the frame before; none at the start of a shot.
  bool ends_shot = false;
};

class Reel {
 public:
  explicit Reel(const FrameSource& in)
      : source_(in.Again()),
        finder_(FormatOf(in.info()), FrameOf(in.info()), kDefaultSize),
        next_(Read(nullptr)) {}

  [[nodiscard]] const Finder& finder() const { return finder_; }
  // From the plain view's coordinates to those of a Row.
  [[nodiscard]] Box Shown(const Box& box) const { return box.Scaled(across(), down()); }
  [[nodiscard]] Box InPlain(const Box& shown) const {
    return shown.Scaled(1 / across(), 1 / down());
  }

  // None at the end.
  std::optional<Glimpse> Next() {
    if (!next_) return {};
    std::optional<Glimpse> glimpse = std::exchange(next_, Read(next_->grey));
    glimpse->ends_shot = !next_ || !next_->flow;
    return glimpse;
  }

 private:
  [[nodiscard]] double across() const {
    return source_->size().shown_width() / finder_.plain().width();
  }
  [[nodiscard]] double down() const {
    return 1.0 * source_->size().height / finder_.plain().height();
  }

  std::optional<Glimpse> Read(const GreyFrame& before) {
    Glimpse glimpse{source_->Next()};
    if (!glimpse.frame) return {};
    glimpse.span = TimeSpanOf(*glimpse.frame);
    glimpse.plain = finder_.plain().Make(glimpse.frame.get());
    glimpse.grey = std::make_shared<Bitmap>(GreyOf(glimpse.plain));
    if (before) glimpse.flow = Flow::Between(before, glimpse.grey);
    return glimpse;
  }

  std::unique_ptr<FrameSource> source_;
  Finder finder_;
  std::optional<Glimpse> next_;
};

}  // namespace gaussianpsf::cli
