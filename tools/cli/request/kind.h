// The kinds of file that can be written.
#pragma once

#include <optional>
#include <string>

namespace gaussianpsf::cli {

enum class Kind { kPng, kJpeg, kMp4, kMov, kMkv, kWebm };

inline bool IsStill(Kind kind) { return kind == Kind::kPng || kind == Kind::kJpeg; }

// By its extension.
std::optional<Kind> KindOf(const std::string& path);
const char* UsualExtension(Kind kind);

}  // namespace gaussianpsf::cli
