// The command line.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/request/box.h"

namespace gaussianpsf::cli {

struct Property {
  std::string name;
  std::string value;
};

struct Options {
  std::vector<std::string> inputs;
  std::string out;  // A file; or with `into`, a folder.
  bool into = false;
  bool force = false;
  std::vector<Property> properties;
  std::vector<BoxOption> boxes;
  std::optional<std::string> mask;
  std::optional<std::string> detector;
  bool faces = false;
  std::optional<std::string> face_model;
  std::optional<double> face_threshold;
  std::vector<BoxOption> keeps;
  std::vector<BoxOption> follows;
  std::optional<std::string> boxes_file;
  std::optional<std::string> save_boxes;
  std::optional<std::string> model_source;  // Of --fetch-model; empty for the makers.

  [[nodiscard]] bool detects() const { return faces || detector; }
  [[nodiscard]] bool has_moving_boxes() const {
    return detects() || boxes_file || !follows.empty();
  }
  [[nodiscard]] bool Sets(std::string_view name) const {
    return std::ranges::count(properties, name, &Property::name) > 0;
  }
  // Whether the last word on a boolean property is true.
  [[nodiscard]] bool Enables(std::string_view name) const;
};

// Nothing, if --version was all that there was to do. Throws UsageError.
std::optional<Options> ParseOptions(int argc, char** argv);

}  // namespace gaussianpsf::cli
