// A file's video, as frames for the effect.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "tools/cli/movies/decoder.h"
#include "tools/cli/movies/fitter.h"
#include "tools/cli/stream/source.h"

namespace gaussianpsf::cli {

class Video : public FrameSource {
 public:
  explicit Video(Contents contents);

  [[nodiscard]] const GstVideoInfo& info() const override { return info_; }
  [[nodiscard]] double seconds() const override {
    return std::max(0.0, static_cast<double>(contents_.file->duration) / AV_TIME_BASE);
  }
  [[nodiscard]] bool panorama() const override;
  [[nodiscard]] std::unique_ptr<FrameSource> Again() const override;
  Ref<GstBuffer> Next() override;

  // Before the first frame is taken.
  void DropAlpha() { Describe(false); }

  [[nodiscard]] Contents& contents() { return contents_; }
  [[nodiscard]] const Contents& contents() const { return contents_; }
  [[nodiscard]] const AVFrame& model() const { return fitter_->model(); }

 private:
  // Cropped, and with its range and its pixels' shape stated.
  Raw Decode();
  void ApplyCrop(AVFrame& picture) const;
  void Describe(bool with_alpha);

  Contents contents_;
  std::unique_ptr<Decoder> decoder_;
  std::unique_ptr<Fitter> fitter_;
  std::optional<std::string> captions_withheld_;  // Why, once some have been seen.
  GstVideoInfo info_ = {};
  Raw next_;
  Time time_ = 0;  // Of that; later than its own, if that is out of order.
  Time last_duration_ = 0;
};

}  // namespace gaussianpsf::cli
