// The kinds of file that can be written.
#pragma once

#include <array>
#include <optional>

#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {

enum class FileKind { kPng, kJpeg, kMp4, kMov, kMkv, kWebm };

inline bool IsStill(FileKind kind) { return kind == FileKind::kPng || kind == FileKind::kJpeg; }

inline const char* UsualExtension(FileKind kind) {
  return std::array{".png", ".jpg", ".mp4", ".mov", ".mkv", ".webm"}.at(static_cast<int>(kind));
}

// By its extension.
inline std::optional<FileKind> KindOf(const std::string& path) {
  for (const FileKind kind : {FileKind::kPng, FileKind::kJpeg, FileKind::kMp4, FileKind::kMov,
                              FileKind::kMkv, FileKind::kWebm}) {
    const std::string ending = kind == FileKind::kJpeg ? ".jpe?g" : UsualExtension(kind);
    if (Has(path, ("(?i)\\" + ending + "\\z").c_str())) return kind;
  }
  return {};
}

}  // namespace gaussianpsf::cli
