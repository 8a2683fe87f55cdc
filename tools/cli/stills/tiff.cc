// TIFF, through libtiff.
#include <tiffio.h>

#include <algorithm>
#include <cstring>

#include "tools/cli/base/text.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

template <class T>
T Field(TIFF* tiff, ttag_t tag) {
  T value = {};
  TIFFGetFieldDefaulted(tiff, tag, &value);
  return value;
}

int AddToLog(TIFF* /*tiff*/, void* log, const char* /*module*/, const char* format,
             va_list values) {
  static_cast<Notes*>(log)->emplace_back(Ref<gchar>(g_strdup_vprintf(format, values)).get());
  return 1;
}

// Without thumbnails and masks.
int CountPages(TIFF* tiff) {
  int pages = 1;
  while (TIFFReadDirectory(tiff)) {
    pages += (Field<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & ~std::uint32_t{FILETYPE_PAGE}) == 0;
  }
  TIFFSetDirectory(tiff, 0);
  return pages;
}

// Strips count as tiles as wide as the picture.
std::pair<std::size_t, std::size_t> TileSize(TIFF* tiff) {
  const auto field = [&](ttag_t tag) { return Field<std::uint32_t>(tiff, tag); };
  if (TIFFIsTiled(tiff)) return {field(TIFFTAG_TILEWIDTH), field(TIFFTAG_TILELENGTH)};
  return {field(TIFFTAG_IMAGEWIDTH),
          std::min(field(TIFFTAG_ROWSPERSTRIP), field(TIFFTAG_IMAGELENGTH))};
}

// The first of each pixel's samples, with all their bits.
bool ReadSamples(TIFF* tiff, Raster& picture) {
  const auto [columns, rows] = TileSize(tiff);
  const std::size_t width = picture.width;
  const std::size_t height = picture.height;
  const bool planar = Field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const std::size_t pixel_bytes = picture.row_bytes() / width;
  const std::size_t bytes = planar ? picture.sample_bytes : pixel_bytes;
  const std::size_t step = planar ? bytes
                                  : std::size_t{1} * picture.sample_bytes *
                                        Field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const Zeros tile = NewZeros(columns * rows * step);
  const auto read = TIFFIsTiled(tiff) ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  std::uint32_t index = 0;
  for (std::size_t offset = 0; offset < pixel_bytes; offset += bytes) {
    for (std::size_t top = 0; top < height; top += rows) {
      for (std::size_t left = 0; left < width; left += columns) {
        if (read(tiff, index++, tile.get(), static_cast<tmsize_t>(columns * rows * step)) < 0) {
          return false;
        }
        const std::size_t across = std::min(columns, width - left);
        for (std::size_t i = 0; i < across * std::min(rows, height - top); ++i) {
          std::memcpy(picture.row(top + i / across) + (left + i % across) * pixel_bytes + offset,
                      tile.get() + (i / across * columns + i % across) * step, bytes);
        }
      }
    }
  }
  return true;
}

// What the first channel after the colours is.
int ExtraChannel(TIFF* tiff, const Notes& log) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  if (!TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) || count == 0) {
    return EXTRASAMPLE_UNSPECIFIED;
  }
  // Where the tag is missing, alpha is meant; libtiff makes one up, and warns.
  const auto tells = [](const std::string& line) { return Has(line, "ExtraSamples"); };
  return kinds[0] == EXTRASAMPLE_UNSPECIFIED && std::ranges::any_of(log, tells)
             ? EXTRASAMPLE_UNASSALPHA
             : kinds[0];
}

Raster Decode(TIFF* tiff, const Input& file, const Notes& log) {
  const std::string& path = file.path();
  const auto width = Field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH);
  const auto height = Field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH);
  const int bits = Field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
  const int samples = Field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const int model = Field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  if (bits > 16 || Field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT) {
    throw Failure(path + ": a TIFF's samples must be unsigned whole numbers of at most 16 bits");
  }
  file.RequireRoomFor(width, height);
  file.RequireRoomFor(TileSize(tiff).first * samples, TileSize(tiff).second);
  const int extra = ExtraChannel(tiff, log);
  const bool grey = model == PHOTOMETRIC_MINISBLACK || model == PHOTOMETRIC_MINISWHITE;
  const bool plain = model == PHOTOMETRIC_MINISBLACK || model == PHOTOMETRIC_RGB;
  const int channels = (grey ? 1 : 3) + (extra != EXTRASAMPLE_UNSPECIFIED);
  if (plain && bits % 8 == 0 && samples >= channels) {
    Raster picture(width, height, channels, bits / 8);
    if (!ReadSamples(tiff, picture)) throw Damaged(path, log.back());
    if (extra == EXTRASAMPLE_ASSOCALPHA) DivideByAlpha(picture);
    return picture;
  }
  // libtiff converts the rest to 8-bit RGBA, and would show what lies under their alpha. Asked for
  // the file's own orientation, it turns nothing.
  if (channels % 2 == 0) {
    throw Failure(path + ": a TIFF with alpha must be grey or RGB, of 8 or 16 bits");
  }
  Raster picture(width, height, 4, 1);
  if (!TIFFReadRGBAImageOriented(tiff, width, height,
                                 reinterpret_cast<std::uint32_t*>(picture.row(0)),
                                 Field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION), 1)) {
    throw Failure(path + " cannot be read: " + log.back());
  }
  if (bits > 8) picture.metadata.losses.insert("this kind of TIFF is read with 8 bits");
  if (model == PHOTOMETRIC_SEPARATED) picture.metadata.losses.insert(kFromCmyk);
  return Reshaped(std::move(picture), channels, 1);
}

void ReadMetadata(TIFF* tiff, Metadata& metadata) {
  std::uint32_t size = 0;
  const std::uint8_t* profile = nullptr;
  if (Field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_SEPARATED &&
      TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile)) {
    metadata.profile.assign(profile, profile + size);
  }
  const int unit = Field<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT);
  const double scale = unit == RESUNIT_CENTIMETER ? kCentimetresPerInch : 1;
  metadata.x_dpi = Field<float>(tiff, TIFFTAG_XRESOLUTION) * scale;
  metadata.y_dpi = Field<float>(tiff, TIFFTAG_YRESOLUTION) * scale;
  metadata.dpi_is_ratio = unit == RESUNIT_NONE;
  metadata.orientation = Field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION);
  const char* xmp = nullptr;
  if (TIFFGetField(tiff, TIFFTAG_XMLPACKET, &size, &xmp)) ReadXmp({xmp, size}, metadata);
  if (Field<toff_t>(tiff, TIFFTAG_GPSIFD) != 0) metadata.losses.insert(kNoLocation);
  const auto exif = Field<toff_t>(tiff, TIFFTAG_EXIFIFD);
  if (exif == 0 || !TIFFReadEXIFDirectory(tiff, exif)) return;
  const auto text = [&](ttag_t tag) {
    return Field<const char*>(tiff, tag) ? Field<const char*>(tiff, tag) : "";
  };
  SetDate(text(EXIFTAG_DATETIMEDIGITIZED), text(EXIFTAG_OFFSETTIMEDIGITIZED), metadata);
  SetDate(text(EXIFTAG_DATETIMEORIGINAL), text(EXIFTAG_OFFSETTIMEORIGINAL), metadata);
}

}  // namespace

std::optional<Raster> ReadTiff(Input& file) {
  Notes log = {"it cannot be decoded"};
  const Owned<TIFFOpenOptions, TIFFOpenOptionsFree> options(TIFFOpenOptionsAlloc());
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), AddToLog, &log);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), AddToLog, &log);
  const Owned<TIFF, TIFFClose> tiff(TIFFOpenExt(file.path().c_str(), "r", options.get()));
  if (!tiff) throw Damaged(file.path(), log.back());
  if (Field<std::uint32_t>(tiff.get(), TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) {
    throw Failure(file.path() +
                  " begins with a thumbnail, as raw photographs do; convert it first");
  }
  if (const int pages = CountPages(tiff.get()); pages > 1) {
    throw Failure(file.path() + " is a TIFF of " + std::to_string(pages) +
                  " pages; split it first");
  }
  Raster picture = Decode(tiff.get(), file, log);
  ReadMetadata(tiff.get(), picture.metadata);
  return picture;
}

}  // namespace gaussianpsf::cli
