// What frames come from.
#pragma once

#include <gst/video/video.h>

#include <functional>
#include <memory>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"
#include "tools/cli/base/size.h"

namespace gaussianpsf::cli {

class Source : public Interface {
 public:
  // Of every frame, which is upright.
  [[nodiscard]] virtual const GstVideoInfo& info() const = 0;
  [[nodiscard]] virtual bool still() const { return false; }
  // Null at the end. A video's frames have rising times, and each lasts until the next. A frame's
  // `offset` is the time that its file states, which may be out of order.
  virtual Ref<GstBuffer> Next() = 0;

  [[nodiscard]] Size size() const {
    return {info().width, info().height, 1.0 * info().par_n / info().par_d};
  }
};

using Opener = std::function<std::unique_ptr<Source>()>;

}  // namespace gaussianpsf::cli
