// JPEG, through libjpeg.
#include <cstdio>  // Which libjpeg needs first.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string_view>

#include "tools/cli/base/text.h"
#include "tools/cli/request/output.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kQuality = 95;
constexpr int kExifMarker = JPEG_APP0 + 1;     // And XMP's.
constexpr int kProfileMarker = JPEG_APP0 + 2;  // And that of further pictures.
constexpr std::string_view kXmpName("http://ns.adobe.com/xap/1.0/\0", 29);

struct Errors : jpeg_error_mgr {
  Errors() : jpeg_error_mgr() {
    jpeg_std_error(this);
    error_exit = [](j_common_ptr jpeg) {
      auto* errors = static_cast<Errors*>(jpeg->err);
      errors->format_message(jpeg, errors->fault.data());
      std::longjmp(errors->jump, 1);
    };
    // libjpeg only warns of damage, and makes up the pixels.
    emit_message = [](j_common_ptr jpeg, int level) {
      const int code = jpeg->err->msg_code;
      const bool padding = code == JWRN_EXTRANEOUS_DATA &&
                           (jpeg->err->msg_parm.i[0] < kPaddingBytes ||
                            reinterpret_cast<j_decompress_ptr>(jpeg)->input_scan_number == 0);
      const bool harmless = code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL || padding;
      if (level < 0 && !harmless) jpeg->err->error_exit(jpeg);
    };
  }

  static constexpr int kPaddingBytes = 16;  // Some cameras leave a few after the pixels too.
  std::jmp_buf jump = {};
  std::array<char, JMSG_LENGTH_MAX> fault = {};
};

void ReadMetadata(jpeg_decompress_struct& jpeg, Metadata& metadata) {
  bool has_exif = false;
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker; marker = marker->next) {
    const std::span bytes(marker->data, marker->data_length);
    const std::string_view text = AsText(bytes);
    if (text.starts_with("Exif") && !std::exchange(has_exif, true)) ReadExif(bytes, metadata);
    if (text.starts_with(kXmpName)) ReadXmp(text.substr(kXmpName.size()), metadata);
    metadata.had_gain_map |= Has(text, kGainMap);
  }
  metadata.suits_jpeg = true;
  JOCTET* profile = nullptr;
  if (unsigned size = 0; jpeg_read_icc_profile(&jpeg, &profile, &size)) {
    const Owned<JOCTET, std::free> owner(profile);
    metadata.profile.assign(profile, profile + size);
  }
  const double scale = jpeg.density_unit == 2 ? kCentimetresPerInch : 1;
  metadata.x_dpi = jpeg.X_density * scale;
  metadata.y_dpi = jpeg.Y_density * scale;
  metadata.dpi_is_ratio = jpeg.density_unit == 0;
}

// Of the bytes after the picture: a camera's stream is frames of one size, end to end, and no
// index.
bool IsFirstOfAStream(ByteSpan bytes, std::string_view rest, const Raster& picture) {
  Bytes size = {8};
  for (const int side : {picture.height, picture.width}) AppendNumber(size, side, 2);
  const std::string_view own = AsText(bytes.first(bytes.size() - rest.size()));
  return Has(rest, R"(^[\0\xff\r\n]*\xff\xd8\xff)") && rest.find(AsText(size)) < 1 << 17 &&
         !Has(own, R"(\xff\xe2\C\CMPF\0|Container:Directory)");
}

// Files that Adobe's marker names hold what the ink leaves of white, and others the ink.
Raster FromCmyk(const Raster& cmyk, bool inverted) {
  Raster rgb(cmyk.width, cmyk.height, 3, 1);
  rgb.metadata = cmyk.metadata;
  rgb.metadata.profile.clear();
  rgb.metadata.losses.insert(kFromCmyk);
  for (std::size_t i = 0; i < rgb.pixels(); ++i) {
    const auto left = [&](int ink) { return inverted ? cmyk.Get(i, ink) : 255 - cmyk.Get(i, ink); };
    for (const int channel : {0, 1, 2}) rgb.Set(i, channel, (left(channel) * left(3) + 127) / 255);
  }
  return rgb;
}

// Whether a PNG's chunks say something other than sRGB, which a JPEG is without a profile.
bool NeedsPngColour(const Metadata& metadata) {
  const auto& chunks = metadata.png_chunks;
  if (chunks.contains("cICP")) return true;
  if (!metadata.profile.empty() || chunks.contains("sRGB")) return false;
  const auto differs = [&](const char* name, int offset, double standard) {
    return chunks.contains(name) &&
           std::abs(static_cast<double>(NumberAt(chunks.at(name), offset, 4)) / 1e5 - standard) >
               0.005;
  };
  return differs("gAMA", 0, 1 / 2.2) || differs("cHRM", 16, 0.3);  // The x of green.
}

void FitToJpeg(Raster& picture) {
  std::set<std::string>& losses = picture.metadata.losses;
  if (picture.sample_bytes == 2) losses.insert("JPEG cannot hold more than 8 bits");
  if (NeedsPngColour(picture.metadata)) {
    losses.insert("JPEG cannot hold this gamma and these primaries without a profile; PNG can");
  }
  const auto& chunks = picture.metadata.png_chunks;
  if (std::ranges::any_of(std::array{"mDCV", "mDCv", "cLLI", "cLLi", "sTER"},
                          [&](const char* name) { return chunks.contains(name); })) {
    losses.insert("JPEG cannot hold the marks of HDR10 and 3-D; PNG can");
  }
  const int channels = picture.channels;
  picture = Reshaped(std::move(picture), channels, 1);
}

}  // namespace

std::optional<Raster> ReadJpeg(Input& file) {
  const Bytes bytes = file.Read(0, file.size());
  Errors errors;
  jpeg_decompress_struct jpeg = {.err = &errors};
  const Owned<jpeg_decompress_struct, jpeg_destroy_decompress> owner(&jpeg);
  std::optional<Raster> picture;
  const bool whole = Survives(errors.jump, [&] {
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(&jpeg, bytes.data(), bytes.size());
    for (const int marker : {kExifMarker, kProfileMarker}) jpeg_save_markers(&jpeg, marker, 0xffff);
    jpeg_read_header(&jpeg, TRUE);
    if (jpeg.jpeg_color_space == JCS_UNKNOWN) {
      throw Failure(file.path() + ": a JPEG that is not grey, colour or CMYK");
    }
    file.RequireRoomFor(jpeg.image_width, jpeg.image_height);
    picture.emplace(jpeg.image_width, jpeg.image_height, jpeg.num_components, 1);
    ReadMetadata(jpeg, picture->metadata);
    jpeg_start_decompress(&jpeg);
    while (jpeg.output_scanline < jpeg.output_height) {
      JSAMPROW row = picture->row(jpeg.output_scanline);
      jpeg_read_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_decompress(&jpeg);
  });
  if (!whole) throw Damaged(file.path(), errors.fault.data());
  const std::string_view rest = AsText({jpeg.src->next_input_byte, jpeg.src->bytes_in_buffer});
  if (IsFirstOfAStream(bytes, rest, *picture)) return {};
  const bool gain_map = picture->metadata.had_gain_map |= Has(rest, kGainMap);
  if (Matches(rest, R"(\xff\xd8\xff[\xc0-\xfe]|ftyp)", 2).size() > (gain_map ? 1 : 0)) {
    picture->metadata.losses.insert(kNoFurtherPictures);
  }
  return picture->channels == 4 ? FromCmyk(*picture, jpeg.saw_Adobe_marker) : std::move(*picture);
}

Bytes EncodeJpeg(Raster& picture) {
  FitToJpeg(picture);
  const Metadata& metadata = picture.metadata;
  const std::string xmp = MakeXmp(metadata);
  const std::array<std::pair<int, std::string>, 3> markers = {
      {{kExifMarker, MakeExif(metadata)},
       {kExifMarker, xmp.empty() ? "" : std::string(kXmpName) + xmp},
       {JPEG_COM, kSignature}}};
  Errors errors;
  jpeg_compress_struct jpeg = {.err = &errors};
  const Owned<jpeg_compress_struct, jpeg_destroy_compress> owner(&jpeg);
  std::uint8_t* data = nullptr;
  std::size_t size = 0;
  const bool whole = Survives(errors.jump, [&] {
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &data, &size);
    jpeg.image_width = picture.width;
    jpeg.image_height = picture.height;
    jpeg.input_components = picture.channels;
    jpeg.in_color_space = picture.grey() ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, kQuality, TRUE);
    jpeg.optimize_coding = TRUE;
    jpeg.comp_info[0].h_samp_factor = jpeg.comp_info[0].v_samp_factor = 1;  // Full chroma.
    if (std::min(metadata.x_dpi, metadata.y_dpi) >= 1 &&
        std::max(metadata.x_dpi, metadata.y_dpi) <= 0xffff) {
      jpeg.density_unit = metadata.dpi_is_ratio ? 0 : 1;
      jpeg.X_density = std::lround(metadata.x_dpi);
      jpeg.Y_density = std::lround(metadata.y_dpi);
    }
    jpeg_start_compress(&jpeg, TRUE);
    for (const auto& [marker, text] : markers) {
      if (!text.empty()) {
        jpeg_write_marker(&jpeg, marker, reinterpret_cast<const JOCTET*>(text.data()), text.size());
      }
    }
    if (!metadata.profile.empty()) {
      jpeg_write_icc_profile(&jpeg, metadata.profile.data(), metadata.profile.size());
    }
    for (int y = 0; y < picture.height; ++y) {
      JSAMPROW row = picture.row(y);
      jpeg_write_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_compress(&jpeg);
  });
  if (!whole) throw Failure(std::string("cannot make a JPEG: ") + errors.fault.data());
  const Owned<std::uint8_t, std::free> memory(data);
  return {data, data + size};
}

}  // namespace gaussianpsf::cli
