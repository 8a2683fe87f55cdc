// The command line.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/box.h"

namespace gaussianpsf::cli {

enum class Kind { kPng, kJpeg, kMp4, kMov, kMkv, kWebm };

inline bool IsStill(Kind kind) { return kind == Kind::kPng || kind == Kind::kJpeg; }

struct Property {
  std::string name;
  std::string value;
};

struct Options {
  std::string in;
  std::string out;
  Kind kind = Kind::kPng;  // Of OUT.
  std::vector<Property> properties;
  std::vector<Box> boxes;
  std::optional<std::string> mask;
  std::optional<std::string> detector;
  bool faces = false;

  [[nodiscard]] bool detects() const { return faces || detector; }
  [[nodiscard]] bool Sets(std::string_view name) const {
    return std::ranges::count(properties, name, &Property::name) > 0;
  }
};

// Nothing, if --version was all that there was to do. Throws UsageError.
std::optional<Options> ParseOptions(int argc, char** argv);

}  // namespace gaussianpsf::cli
