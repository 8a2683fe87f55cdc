#include "tools/cli/stills/read.h"

#include <array>
#include <string_view>

#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

using namespace std::string_view_literals;

struct Signature {
  int offset;
  std::string_view bytes;
  std::optional<Picture> (*read)(Input&);
};

constexpr std::array<Signature, 19> kSignatures = {{
    {0, "\x89PNG", ReadPng},   {0, "\xff\xd8\xff", ReadJpeg},
    {8, "WEBPVP8", ReadWebp},  {0, "II*\0"sv, ReadTiff},
    {0, "MM\0*"sv, ReadTiff},  {0, "II+\0"sv, ReadTiff},
    {0, "MM\0+"sv, ReadTiff},  {0, "GIF8", ReadPixbuf},
    {0, "BM", ReadPixbuf},     {0, "P1", ReadPixbuf},
    {0, "P4", ReadPixbuf},     {0, "P2", ReadPnm},
    {0, "P3", ReadPnm},        {0, "P5", ReadPnm},
    {0, "P6", ReadPnm},        {4, "ftyphe", ReadHeif},
    {4, "ftypavi", ReadHeif},  {4, "ftypmi", ReadHeif},
    {4, "ftypmsf1", ReadHeif},
}};

}  // namespace

std::optional<Picture> ReadStill(const std::string& path) {
  Input file(path);
  for (const Signature& signature : kSignatures) {
    if (!file.Has(signature.offset, signature.bytes)) continue;
    std::optional<Picture> picture = signature.read(file);
    if (picture) return Upright(std::move(*picture));
  }
  return {};
}

}  // namespace gaussianpsf::cli
