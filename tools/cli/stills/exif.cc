#include "tools/cli/stills/exif.h"

#include <cstring>
#include <optional>

#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kOrientationTag = 0x112;
constexpr int kExifDirectoryTag = 0x8769;
// Of the exposure. The next tags are of when it was stored.
constexpr int kDateTag = 0x9003;
constexpr int kZoneTag = 0x9011;
constexpr std::uint64_t kEntryBytes = 12;

class Directory {
 public:
  // The one whose offset stands at `pointer`.
  Directory(std::span<const std::uint8_t> tiff, std::uint64_t pointer)
      : tiff_(tiff),
        order_(NumberAt(tiff, 0, 1) == 'I' ? std::endian::little : std::endian::big),
        start_(Number(pointer, 4)) {}

  [[nodiscard]] std::uint64_t Number(std::uint64_t at, int bytes) const {
    return NumberAt(tiff_, at, bytes, order_);
  }

  // Where a tag's value stands, or its offset.
  [[nodiscard]] std::optional<std::uint64_t> Find(std::uint64_t tag) const {
    for (std::uint64_t i = 0; i < Number(start_, 2); ++i) {
      const std::uint64_t entry = start_ + 2 + i * kEntryBytes;
      if (Number(entry, 2) == tag) return entry + 8;
    }
    return {};
  }

  // Empty, unless it begins with the pattern.
  [[nodiscard]] std::string Text(int tag, const char* pattern) const {
    const std::optional<std::uint64_t> value = Find(tag);
    std::string text;
    for (int i = 0; value && i < 20; ++i) {
      text += static_cast<char>(Number(Number(*value, 4) + i, 1));
    }
    const auto found = Matches(text, pattern);
    return found.empty() ? "" : found[0][0];
  }

 private:
  std::span<const std::uint8_t> tiff_;
  std::endian order_;
  std::uint64_t start_;
};

}  // namespace

void ReadExif(std::span<const std::uint8_t> exif, Metadata& metadata) {
  if (exif.size() >= 6 && std::memcmp(exif.data(), "Exif", 4) == 0) exif = exif.subspan(6);
  const Directory first(exif, 4);
  if (const auto value = first.Find(kOrientationTag)) {
    metadata.orientation = static_cast<int>(first.Number(*value, 2));
  }
  const std::optional<std::uint64_t> pointer = first.Find(kExifDirectoryTag);
  if (!pointer) return;
  const Directory camera(exif, *pointer);
  for (const int next : {1, 0}) {
    const std::string date = camera.Text(kDateTag + next, R"(^\d{4}:\d\d:\d\d \d\d:\d\d:\d\d)");
    if (date.empty()) continue;
    metadata.date = date;
    metadata.zone = camera.Text(kZoneTag + next, R"(^[-+]\d\d:\d\d)");
  }
}

Bytes MakeExif(const Metadata& metadata) {
  if (metadata.date.empty()) return {};
  constexpr int kAscii = 2;
  constexpr int kLong = 4;
  Bytes tiff = {'M', 'M', 0, '*', 0, 0, 0, 8};
  const auto add_entry = [&](int tag, int type, std::uint64_t count, std::uint64_t value) {
    AppendNumber(tiff, tag, 2);
    AppendNumber(tiff, type, 2);
    AppendNumber(tiff, count, 4);
    AppendNumber(tiff, value, 4);
  };
  AppendNumber(tiff, 1, 2);
  add_entry(kExifDirectoryTag, kLong, 1, tiff.size() + kEntryBytes + 4);
  AppendNumber(tiff, 0, 4);

  const int entries = metadata.zone.empty() ? 1 : 2;
  AppendNumber(tiff, entries, 2);
  const std::uint64_t texts = tiff.size() + entries * kEntryBytes + 4;
  add_entry(kDateTag, kAscii, metadata.date.size() + 1, texts);
  if (entries == 2) {
    add_entry(kZoneTag, kAscii, metadata.zone.size() + 1, texts + metadata.date.size() + 1);
  }
  AppendNumber(tiff, 0, 4);
  for (const std::string& text : {metadata.date, metadata.zone}) {
    tiff.insert(tiff.end(), text.c_str(), text.c_str() + text.size() + 1);
  }
  return tiff;
}

}  // namespace gaussianpsf::cli
