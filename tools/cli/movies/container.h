// The file that the tracks go into.
#pragma once

#include <string>
#include <vector>

#include "tools/cli/options.h"
#include "tools/cli/output.h"
#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

class Container : public Stage {
 public:
  Container(Kind kind, const Output& output) : kind_(kind), output_(output) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  // The formats that its tracks of a type can have. The types are video, audio and subtitle.
  [[nodiscard]] Ref<GstCaps> Takes(const std::string& type) const;
  // Adds a track, and gives the end of the branch that feeds it.
  std::string AddTrack(const std::string& type);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;

 private:
  [[nodiscard]] const char* muxer() const;
  [[nodiscard]] bool is_quicktime() const { return kind_ == Kind::kMp4 || kind_ == Kind::kMov; }

  Kind kind_;
  const Output& output_;
  std::vector<std::string> pads_;
};

}  // namespace gaussianpsf::cli
