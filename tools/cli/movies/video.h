// A file's video, as frames for the effect.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>

#include "tools/cli/effect/source.h"
#include "tools/cli/movies/decoder.h"
#include "tools/cli/movies/fitter.h"
#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

class Video : public Source {
 public:
  explicit Video(Contents contents);

  [[nodiscard]] const GstVideoInfo& info() const override { return info_; }
  [[nodiscard]] GstVideoOrientationMethod turn() const override { return turn_; }
  Ref<GstBuffer> Next() override;

  [[nodiscard]] const Contents& contents() const { return contents_; }
  // The first frame's description and side data, in the format that all come in.
  [[nodiscard]] const AVFrame& model() const { return *model_; }
  // The time in the file that becomes 0, for every track.
  [[nodiscard]] Time origin() const { return origin_; }
  // What the frames so far had, and do not take along.
  [[nodiscard]] const std::set<std::string>& left_out() const { return left_out_; }

 private:
  // Cropped, and with its range and its pixels' shape stated.
  Raw Decode();
  void ApplyCrop(AVFrame& picture) const;
  void Describe(const AVFrame& first);

  Contents contents_;
  std::set<std::string> left_out_;
  std::unique_ptr<Decoder> decoder_;
  Raw model_ = NewRaw();
  Fitter fitter_{*model_};
  GstVideoInfo info_ = {};
  GstVideoOrientationMethod turn_ = GST_VIDEO_ORIENTATION_IDENTITY;
  Time origin_ = 0;
  Raw next_;
  Time last_duration_ = 0;
};

}  // namespace gaussianpsf::cli
