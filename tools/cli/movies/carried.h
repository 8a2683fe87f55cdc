// A track beside the video: copied, converted, or named as left out.
#pragma once

#include <optional>
#include <string>

#include "tools/cli/movies/container.h"
#include "tools/cli/movies/reader.h"
#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

class CarriedTrack : public Stage {
 public:
  CarriedTrack(const Contents& contents, std::size_t index, Container& container);

  [[nodiscard]] std::string Describe() const override {
    return reader_ ? reader_->Describe() + branch_ : "";
  }
  void Attach(Graph& graph) override;
  void Report() const override;

 private:
  TrackReader::Gives PlanSound(const GstCaps* caps, Container& container);
  void PlanSubtitles(const GstCaps* caps, Container& container);

  std::string name_;
  std::string title_;   // For the user.
  std::string branch_;  // Empty if the track is left out.
  std::string note_;
  bool encodes_ = false;
  bool has_markup_ = false;
  bool keeps_styles_ = false;
  std::optional<TrackReader> reader_;
};

}  // namespace gaussianpsf::cli
