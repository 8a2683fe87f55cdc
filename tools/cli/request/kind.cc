#include "tools/cli/request/kind.h"

#include <algorithm>
#include <array>
#include <utility>

#include "plugin/base/handles.h"

namespace gaussianpsf::cli {
namespace {

using KindEntry = std::pair<const char*, Kind>;
constexpr std::array<KindEntry, 7> kKinds = {{{".png", Kind::kPng},
                                              {".jpg", Kind::kJpeg},
                                              {".jpeg", Kind::kJpeg},
                                              {".mp4", Kind::kMp4},
                                              {".mov", Kind::kMov},
                                              {".mkv", Kind::kMkv},
                                              {".webm", Kind::kWebm}}};

// In lower case, with its dot; or empty.
std::string ExtensionOf(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  if (dot == std::string::npos || path[dot] != '.') return "";
  return Ref<gchar>(g_ascii_strdown(&path[dot], -1)).get();
}

}  // namespace

std::optional<Kind> KindOf(const std::string& path) {
  const auto* found = std::ranges::find(kKinds, ExtensionOf(path), &KindEntry::first);
  return found == kKinds.end() ? std::nullopt : std::optional(found->second);
}

const char* UsualExtension(Kind kind) {
  return std::ranges::find(kKinds, kind, &KindEntry::second)->first;
}

}  // namespace gaussianpsf::cli
