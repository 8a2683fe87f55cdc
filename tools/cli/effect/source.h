// What frames come from, and the stage that feeds them into a pipeline.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "tools/cli/base/size.h"
#include "tools/cli/effect/stage.h"

namespace gaussianpsf::cli {

class Source {
 public:
  Source() = default;
  virtual ~Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  // Of every frame, as it is stored.
  [[nodiscard]] virtual const GstVideoInfo& info() const = 0;
  // What makes it upright.
  [[nodiscard]] virtual GstVideoOrientationMethod turn() const {
    return GST_VIDEO_ORIENTATION_IDENTITY;
  }
  [[nodiscard]] virtual bool still() const { return false; }
  // Null at the end. A video's frames have rising times from 0 on, and each lasts until the next.
  virtual Ref<GstBuffer> Next() = 0;

  [[nodiscard]] GstVideoInfo UprightInfo() const;
  [[nodiscard]] Size size() const;
};

// Gives upright frames. It calls the source from a thread of the pipeline.
class Feed : public Stage {
 public:
  Feed(std::string name, Source& source) : name_(std::move(name)), source_(source) {}

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;

 private:
  std::string name_;
  Source& source_;
};

}  // namespace gaussianpsf::cli
