// TIFF, through libtiff.
#include <glib.h>
#include <tiffio.h>

#include <algorithm>
#include <cstring>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"
#include "tools/cli/stills/codecs.h"
#include "tools/cli/stills/exif.h"
#include "tools/cli/stills/xmp.h"

namespace gaussianpsf::cli {
namespace {

template <class T>
T Field(TIFF* tiff, ttag_t tag) {
  T value = {};
  TIFFGetFieldDefaulted(tiff, tag, &value);
  return value;
}

int KeepFault(TIFF* /*tiff*/, void* fault, const char* /*module*/, const char* format,
              va_list values) {
  if (fault) *static_cast<std::string*>(fault) = Ref<gchar>(g_strdup_vprintf(format, values)).get();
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

// Grey or RGB, with all its bits. Strips count as tiles as wide as the picture.
bool ReadSamples(TIFF* tiff, Picture& picture) {
  const bool tiled = TIFFIsTiled(tiff);
  const std::size_t width = picture.width;
  const std::size_t height = picture.height;
  const std::size_t columns = tiled ? Field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : width;
  const std::size_t rows =
      Field<std::uint32_t>(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
  const bool planar = Field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const std::size_t pixel_bytes = picture.row_bytes() / width;
  const std::size_t bytes = planar ? picture.sample_bytes : pixel_bytes;
  Bytes tile(tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff));
  std::uint32_t index = 0;
  for (std::size_t offset = 0; offset < pixel_bytes; offset += bytes) {
    for (std::size_t top = 0; top < height; top += rows) {
      for (std::size_t left = 0; left < width; left += columns) {
        if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index++, tile.data(), -1) <
            0) {
          return false;
        }
        const std::size_t across = std::min(columns, width - left);
        for (std::size_t i = 0; i < across * std::min(rows, height - top); ++i) {
          std::memcpy(picture.row(top + i / across) + (left + i % across) * pixel_bytes + offset,
                      &tile[(i / across * columns + i % across) * bytes], bytes);
        }
      }
    }
  }
  return true;
}

Picture Decode(TIFF* tiff, const std::string& path, const std::string& fault) {
  const auto width = Field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH);
  const auto height = Field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH);
  const int bits = Field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
  const int samples = Field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const int model = Field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  if (bits > 16 || Field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT) {
    throw Failure(path + ": a TIFF's samples must be unsigned whole numbers of at most 16 bits");
  }
  std::uint16_t extras = 0;
  const std::uint16_t* kinds = nullptr;
  TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  const bool grey = model == PHOTOMETRIC_MINISBLACK || model == PHOTOMETRIC_MINISWHITE;
  const bool plain = model == PHOTOMETRIC_MINISBLACK || model == PHOTOMETRIC_RGB;
  const int channels = (grey ? 1 : 3) + (extras > 0 || (model == PHOTOMETRIC_RGB && samples > 3));
  if (plain && bits % 8 == 0 && samples == channels) {
    Picture picture(width, height, channels, bits / 8);
    if (!ReadSamples(tiff, picture)) throw Damaged(path, fault);
    if (extras > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA) DivideByAlpha(picture);
    return picture;
  }
  // libtiff converts the rest to 8-bit RGBA. Asked for the file's own orientation, it turns
  // nothing.
  Picture picture(width, height, 4, 1);
  if (!TIFFReadRGBAImageOriented(tiff, width, height,
                                 reinterpret_cast<std::uint32_t*>(picture.data.data()),
                                 Field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION), 1)) {
    throw Failure(path + " cannot be read: " + fault);
  }
  DivideByAlpha(picture);
  if (bits > 8) picture.metadata.losses.insert("this kind of TIFF is read with 8 bits");
  if (model == PHOTOMETRIC_SEPARATED) picture.metadata.losses.insert(kFromCmyk);
  return Reshaped(picture, channels, 1);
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
  if (const std::uint8_t* xmp = nullptr; TIFFGetField(tiff, TIFFTAG_XMLPACKET, &size, &xmp)) {
    ReadXmp({xmp, size}, metadata);
  }
  metadata.orientation = Field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION);
}

}  // namespace

std::optional<Picture> ReadTiff(Input& file) {
  std::string fault;
  const Owned<TIFFOpenOptions, TIFFOpenOptionsFree> options(TIFFOpenOptionsAlloc());
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), KeepFault, &fault);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), KeepFault, nullptr);
  const Owned<TIFF, TIFFClose> tiff(TIFFOpenExt(file.path().c_str(), "r", options.get()));
  if (!tiff) throw Damaged(file.path(), fault);
  if (const int pages = CountPages(tiff.get()); pages > 1) {
    throw Failure(file.path() + " is a TIFF of " + std::to_string(pages) +
                  " pages; split it first");
  }
  Picture picture = Decode(tiff.get(), file.path(), fault);
  ReadExif(file.Read(0, file.size()), picture.metadata);
  ReadMetadata(tiff.get(), picture.metadata);
  return picture;
}

}  // namespace gaussianpsf::cli
