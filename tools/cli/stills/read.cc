// Reading a still picture of any kind.
#include <array>

#include "tools/cli/base/text.h"
#include "tools/cli/base/vetting.h"
#include "tools/cli/stills/codecs.h"
#include "tools/cli/stills/still.h"

namespace gaussianpsf::cli {
namespace {

// By their first bytes.
constexpr auto kReaders = std::to_array<std::pair<const char*, decltype(&ReadPng)>>({
    {R"(^\x89PNG)", ReadPng},
    {R"(^\xff\xd8\xff)", ReadJpeg},
    {R"((?s)^.{8}WEBPVP8)", ReadWebp},
    {R"(^(II[*+]\0|MM\0[*+]))", ReadTiff},
    {R"((?s)^.{4}ftyp(he|avi|mi|msf1))", ReadHeif},
    {"^GIF8", ReadGif},
    {"^BM", ReadBmp},
    {"^P[1-6]", ReadPnm},
});

}  // namespace

std::optional<Raster> ReadStill(const std::string& path) {
  Input file(path);
  for (const auto& [signature, read] : kReaders) {
    std::optional<Raster> picture =
        Has(AsText(file.Read(0, 16)), signature) ? read(file) : std::nullopt;
    if (!picture) continue;
    if (PruneProfile(picture->metadata.profile)) {
      picture->metadata.losses.insert("what is not colour in its profile is left out");
    }
    return Upright(std::move(*picture));
  }
  return {};
}

}  // namespace gaussianpsf::cli
