// The kinds of file that can be written.
#pragma once

#include <array>
#include <optional>

#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {

enum class Kind { kPng, kJpeg, kMp4, kMov, kMkv, kWebm };

inline bool IsStill(Kind kind) { return kind == Kind::kPng || kind == Kind::kJpeg; }

inline const char* UsualExtension(Kind kind) {
  return std::array{".png", ".jpg", ".mp4", ".mov", ".mkv", ".webm"}.at(static_cast<int>(kind));
}

// By its extension.
inline std::optional<Kind> KindOf(const std::string& path) {
  for (const Kind kind :
       {Kind::kPng, Kind::kJpeg, Kind::kMp4, Kind::kMov, Kind::kMkv, Kind::kWebm}) {
    const std::string ending = kind == Kind::kJpeg ? ".jpe?g" : UsualExtension(kind);
    if (Has(path, ("(?i)\\" + ending + "\\z").c_str())) return kind;
  }
  return {};
}

}  // namespace gaussianpsf::cli
