// Exif, through libexif.
#include <libexif/exif-data.h>

#include <cstdlib>
#include <cstring>

#include "tools/cli/base/text.h"
#include "tools/cli/stills/metadata.h"

namespace gaussianpsf::cli {

void SetDate(std::string_view date, std::string_view zone, Metadata& metadata) {
  if (!Has(date, R"(^\d{4}:\d\d:\d\d \d\d:\d\d:\d\d)")) return;
  metadata.date = date.substr(0, 19);
  metadata.zone = Has(zone, R"(^[-+]\d\d:\d\d)") ? zone.substr(0, 6) : "";
}

void ReadExif(ByteSpan exif, Metadata& metadata) {
  Bytes block(exif.begin(), exif.end());
  if (!AsText(exif).starts_with("Exif")) {
    block.insert(block.begin(), kExifName.begin(), kExifName.end());
  }
  const Owned<ExifData, exif_data_unref> data(exif_data_new());
  exif_data_unset_option(data.get(), EXIF_DATA_OPTION_FOLLOW_SPECIFICATION);
  exif_data_load_data(data.get(), block.data(), block.size());
  const auto value = [&](ExifIfd directory, int tag) {
    const ExifEntry* entry =
        exif_content_get_entry(data->ifd[directory], static_cast<ExifTag>(tag));
    return entry && entry->data ? ByteSpan(entry->data, entry->size) : ByteSpan();
  };
  if (const ByteSpan turn = value(EXIF_IFD_0, EXIF_TAG_ORIENTATION); turn.size() >= 2) {
    metadata.orientation = exif_get_short(turn.data(), exif_data_get_byte_order(data.get()));
  }
  for (const int next : {1, 0}) {  // The next tags are of when it was stored.
    SetDate(AsText(value(EXIF_IFD_EXIF, EXIF_TAG_DATE_TIME_ORIGINAL + next)),
            AsText(value(EXIF_IFD_EXIF, EXIF_TAG_OFFSET_TIME_ORIGINAL + next)), metadata);
  }
  if (!value(EXIF_IFD_GPS, EXIF_TAG_GPS_LATITUDE).empty()) metadata.losses.insert(kNoLocation);
}

std::string MakeExif(const Metadata& metadata) {
  if (metadata.date.empty()) return {};
  const Owned<ExifData, exif_data_unref> data(exif_data_new());
  for (const auto& [tag, text] : {std::pair(EXIF_TAG_DATE_TIME_ORIGINAL, metadata.date),
                                  {EXIF_TAG_OFFSET_TIME_ORIGINAL, metadata.zone}}) {
    const Owned<ExifEntry, exif_entry_unref> entry(exif_entry_new());
    entry->tag = tag;
    entry->format = EXIF_FORMAT_ASCII;
    entry->components = entry->size = text.size() + 1;
    entry->data = reinterpret_cast<std::uint8_t*>(strdup(text.c_str()));
    if (!text.empty()) exif_content_add_entry(data->ifd[EXIF_IFD_EXIF], entry.get());
  }
  std::uint8_t* bytes = nullptr;
  unsigned size = 0;
  exif_data_save_data(data.get(), &bytes, &size);
  return std::string(AsText({Owned<std::uint8_t, std::free>(bytes).get(), size}));
}

}  // namespace gaussianpsf::cli
