// PNG, through libpng.
#include <png.h>

#include <array>
#include <cmath>

#include "tools/cli/request/output.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

constexpr double kInchesPerMetre = 100 / kCentimetresPerInch;

// libpng hands these over as they are: colour, and the marks of HDR, 3-D and an animation.
constexpr std::array<png_byte, 51> kRawChunks = {
    "gAMA\0cHRM\0sRGB\0cICP\0mDCV\0mDCv\0cLLI\0cLLi\0sTER\0acTL\0"};
constexpr std::array<std::size_t, 10> kRawSizes = {4, 32, 1, 4, 24, 24, 8, 8, 1, 8};
constexpr std::array<png_byte, 16> kUnreadChunks = {"tEXt\0zTXt\0sPLT\0"};
constexpr std::string_view kXmpKeyword = "XML:com.adobe.xmp";

class Png {
 public:
  explicit Png(bool writes) : writes_(writes) {
    const auto fail = [](png_structp self, const char* text) {
      *static_cast<std::string*>(png_get_error_ptr(self)) = text;
      png_longjmp(self, 1);
    };
    const auto ignore = [](png_structp, const char*) {};
    png = (writes ? png_create_write_struct : png_create_read_struct)(PNG_LIBPNG_VER_STRING, &fault,
                                                                      fail, ignore);
    info = png_create_info_struct(png);
    if (!info) throw std::bad_alloc();
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, kRawChunks.data(),
                                kRawChunks.size() / 5);
    // Each chunk of text may unpack to megabytes.
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, kUnreadChunks.data(), 3);
    png_set_chunk_cache_max(png, 20);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_benign_errors(png, 1);
  }
  ~Png() {
    writes_ ? png_destroy_write_struct(&png, &info) : png_destroy_read_struct(&png, &info, nullptr);
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;

  png_structp png = nullptr;
  png_infop info = nullptr;
  std::string fault;

 private:
  bool writes_;
};

void AppendToBytes(png_structp png, png_bytep data, std::size_t count) {
  auto& bytes = *static_cast<Bytes*>(png_get_io_ptr(png));
  bytes.insert(bytes.end(), data, data + count);
}

Metadata MetadataOf(png_structp png, png_infop info) {
  Metadata metadata;
  png_charp name = nullptr;
  png_bytep bytes = nullptr;
  png_uint_32 size = 0;
  int method = 0;
  if (png_get_iCCP(png, info, &name, &method, &bytes, &size)) {
    metadata.profile.assign(bytes, bytes + size);
  }
  if (png_get_eXIf_1(png, info, &size, &bytes)) ReadExif({bytes, size}, metadata);
  png_textp texts = nullptr;
  const int text_count = png_get_text(png, info, &texts, nullptr);
  for (const png_text& text : std::span(texts, text_count)) {
    if (text.key == kXmpKeyword) ReadXmp(text.text, metadata);
  }
  png_uint_32 x = 0;
  png_uint_32 y = 0;
  if (int unit = 0; png_get_pHYs(png, info, &x, &y, &unit)) {
    metadata.dpi_is_ratio = unit != PNG_RESOLUTION_METER;
    const double scale = metadata.dpi_is_ratio ? 1 : kInchesPerMetre;
    metadata.x_dpi = x / scale;
    metadata.y_dpi = y / scale;
  }
  png_unknown_chunkp chunks = nullptr;
  const int count = png_get_unknown_chunks(png, info, &chunks);
  for (const png_unknown_chunk& chunk : std::span(chunks, count)) {
    const std::string kind(chunk.name, chunk.name + 4);
    if (chunk.size == kRawSizes.at(AsText(kRawChunks).find(kind) / 5)) {
      metadata.png_chunks[kind].assign(chunk.data, chunk.data + chunk.size);
    }
  }
  return metadata;
}

void WriteMetadata(png_structp png, png_infop info, const Metadata& metadata) {
  if (!metadata.profile.empty()) {
    png_set_iCCP(png, info, "ICC profile", PNG_COMPRESSION_TYPE_BASE, metadata.profile.data(),
                 metadata.profile.size());
  }
  if (metadata.x_dpi > 0 && metadata.y_dpi > 0) {
    const double scale = metadata.dpi_is_ratio ? 1 : kInchesPerMetre;
    png_set_pHYs(png, info, std::lround(metadata.x_dpi * scale),
                 std::lround(metadata.y_dpi * scale),
                 metadata.dpi_is_ratio ? PNG_RESOLUTION_UNKNOWN : PNG_RESOLUTION_METER);
  }
  png_write_info(png, info);
}

void WriteChunk(png_structp png, const char* name, const auto& bytes) {
  if (bytes.empty()) return;
  png_write_chunk(png, reinterpret_cast<png_const_bytep>(name),
                  reinterpret_cast<png_const_bytep>(bytes.data()), bytes.size());
}

}  // namespace

std::optional<Raster> ReadPng(Input& file) {
  const Owned<std::FILE, std::fclose> stream(std::fopen(file.path().c_str(), "rb"));
  if (!stream) throw SystemFailure(file.path());
  Png reader(false);
  png_structp png = reader.png;
  png_infop info = reader.info;
  std::optional<Raster> picture;
  const bool whole = Survives(png_jmpbuf(png), [&] {
    png_init_io(png, stream.get());
    png_read_info(png, info);
    file.RequireRoomFor(png_get_image_width(png, info), png_get_image_height(png, info));
    png_set_expand(png);
    png_set_swap(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    picture.emplace(png_get_image_width(png, info), png_get_image_height(png, info),
                    png_get_channels(png, info), png_get_bit_depth(png, info) / 8);
    for (int y = 0; y < passes * picture->height; ++y) {
      png_read_row(png, picture->row(y % picture->height), nullptr);
    }
    png_read_end(png, info);
  });
  if (!whole) {
    throw Damaged(file.path(), std::feof(stream.get()) ? "it ends too soon" : reader.fault);
  }
  picture->metadata = MetadataOf(png, info);
  auto& chunks = picture->metadata.png_chunks;
  if (NumberAt(chunks["acTL"], 0, 4) > 1) return {};
  chunks.erase("acTL");
  return picture;
}

Bytes EncodePng(const Raster& picture) {
  constexpr std::array kTypes = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA, PNG_COLOR_TYPE_RGB,
                                 PNG_COLOR_TYPE_RGB_ALPHA};
  Bytes bytes;
  const std::string exif = MakeExif(picture.metadata).erase(0, kExifName.size());
  std::string xmp = MakeXmp(picture.metadata);
  if (!xmp.empty()) xmp = std::string(kXmpKeyword) + std::string(5, '\0') + xmp;
  const std::string signature = std::string("Comment") + '\0' + kSignature;
  Png writer(true);
  png_structp png = writer.png;
  const bool whole = Survives(png_jmpbuf(png), [&] {
    png_set_write_fn(png, &bytes, AppendToBytes, [](png_structp) {});
    png_set_IHDR(png, writer.info, picture.width, picture.height, 8 * picture.sample_bytes,
                 kTypes[picture.channels - 1], PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE,
                 PNG_FILTER_TYPE_BASE);
    WriteMetadata(png, writer.info, picture.metadata);
    for (const auto& [name, chunk] : picture.metadata.png_chunks) {
      WriteChunk(png, name.c_str(), chunk);
    }
    WriteChunk(png, "eXIf", exif);
    WriteChunk(png, "iTXt", xmp);
    WriteChunk(png, "tEXt", signature);
    png_set_swap(png);
    for (int y = 0; y < picture.height; ++y) png_write_row(png, picture.row(y));
    png_write_end(png, nullptr);
  });
  if (!whole) throw Failure("cannot make a PNG: " + writer.fault);
  return bytes;
}

}  // namespace gaussianpsf::cli
