// HEIC and AVIF, through libheif, which joins the tiles, and crops and turns the picture.
#include <libheif/heif.h>

#include <algorithm>
#include <string_view>

#include "tools/cli/base/atoms.h"
#include "tools/cli/base/text.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

using Handle = Owned<heif_image_handle, heif_image_handle_release>;

void Require(const heif_error& error, const Input& file) {
  if (error.code == heif_error_Ok) return;
  if (error.code == heif_error_Unsupported_feature ||
      error.code == heif_error_Unsupported_filetype) {
    throw Failure(file.path() + " cannot be read by libheif: " + error.message);
  }
  throw Damaged(file.path(), error.message);
}

Raster DecodeHeif(const heif_image_handle* handle, const Input& file) {
  const bool alpha = heif_image_handle_has_alpha_channel(handle);
  const bool deep = heif_image_handle_get_luma_bits_per_pixel(handle) > 8;
  const heif_chroma opaque = deep ? heif_chroma_interleaved_RRGGBB_LE : heif_chroma_interleaved_RGB;
  const heif_chroma translucent =
      deep ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RGBA;
  heif_image* decoded = nullptr;
  const heif_error error = heif_decode_image(handle, &decoded, heif_colorspace_RGB,
                                             alpha ? translucent : opaque, nullptr);
  const Owned<heif_image, heif_image_release> image(decoded);
  Require(error, file);

  constexpr heif_channel kAll = heif_channel_interleaved;
  Raster picture(heif_image_get_width(decoded, kAll), heif_image_get_height(decoded, kAll),
                 alpha ? 4 : 3, deep ? 2 : 1);
  int stride = 0;
  const std::uint8_t* rows = heif_image_get_plane_readonly(decoded, kAll, &stride);
  for (std::ptrdiff_t y = 0; y < picture.height; ++y) {
    std::copy_n(rows + y * stride, picture.row_bytes(), picture.row(y));
  }
  const std::int64_t white = (1 << heif_image_get_bits_per_pixel_range(decoded, kAll)) - 1;
  for (std::size_t i = 0; deep && i < picture.pixels() * picture.channels; ++i) {
    const std::size_t pixel = i / picture.channels;
    const auto channel = static_cast<int>(i % picture.channels);
    const std::int64_t code = std::min<std::int64_t>(picture.Get(pixel, channel), white);
    picture.Set(pixel, channel, static_cast<int>((code * picture.max() + white / 2) / white));
  }
  if (heif_image_handle_is_premultiplied_alpha(handle)) DivideByAlpha(picture);
  return picture;
}

void ReadColour(const heif_image_handle* handle, Metadata& metadata) {
  metadata.profile.resize(heif_image_handle_get_raw_color_profile_size(handle));
  if (!metadata.profile.empty()) {
    heif_image_handle_get_raw_color_profile(handle, metadata.profile.data());
    return;
  }
  heif_color_profile_nclx* codes = nullptr;
  heif_image_handle_get_nclx_color_profile(handle, &codes);
  const Owned<heif_color_profile_nclx, heif_nclx_color_profile_free> owner(codes);
  if (!codes) return;
  // As H.273 numbers them. Viewers take what is unspecified, and video's usual curves, for sRGB.
  const auto primaries = static_cast<std::uint8_t>(codes->color_primaries);
  const auto transfer = static_cast<std::uint8_t>(codes->transfer_characteristics);
  const bool usual_primaries = primaries <= 2;
  const bool usual_curve = transfer <= 2 || transfer == 6 || transfer == 13;
  if (usual_primaries && usual_curve) return;
  metadata.png_chunks["cICP"] = {usual_primaries ? std::uint8_t{1} : primaries,
                                 usual_curve ? std::uint8_t{13} : transfer, 0, 1};
}

// libheif gives these only from version 1.16 on.
void ReadHdrMarks(Input& file, Metadata& metadata) {
  if (Bytes display = ReadAtom(file, WholeFile(file), "meta/iprp/ipco/mdcv");
      display.size() == 24) {
    std::rotate(display.begin(), display.begin() + 8, display.begin() + 12);  // PNG has red first.
    metadata.png_chunks["mDCV"] = display;
  }
  if (const Bytes levels = ReadAtom(file, WholeFile(file), "meta/iprp/ipco/clli");
      levels.size() == 4) {
    for (const int at : {0, 2}) {
      AppendNumber(metadata.png_chunks["cLLI"], NumberAt(levels, at, 2) * 10000, 4);
    }
  }
}

void ReadBlocks(const heif_image_handle* handle, Metadata& metadata) {
  std::vector<heif_item_id> ids(heif_image_handle_get_number_of_metadata_blocks(handle, nullptr));
  heif_image_handle_get_list_of_metadata_block_IDs(handle, nullptr, ids.data(),
                                                   static_cast<int>(ids.size()));
  for (const heif_item_id id : ids) {
    Bytes block(heif_image_handle_get_metadata_size(handle, id));
    if (block.empty() ||
        heif_image_handle_get_metadata(handle, id, block.data()).code != heif_error_Ok) {
      continue;
    }
    if (std::string_view(heif_image_handle_get_metadata_type(handle, id)) == "Exif") {
      ReadExif(std::span(block).subspan(
                   std::min<std::uint64_t>(4 + NumberAt(block, 0, 4), block.size())),
               metadata);
    } else {
      ReadXmp(AsText(block), metadata);
    }
  }
  metadata.orientation = 1;  // Exif only repeats what has been done.
}

// Tiles and gain maps are parts of the main picture, though not every file marks them as hidden.
bool HasFurtherPictures(heif_context* context, const std::set<std::uint64_t>& parts) {
  std::vector<heif_item_id> ids(heif_context_get_number_of_top_level_images(context));
  heif_context_get_list_of_top_level_image_IDs(context, ids.data(), static_cast<int>(ids.size()));
  return std::ranges::count_if(ids, [&](heif_item_id id) { return !parts.contains(id); }) > 1;
}

}  // namespace

std::optional<Raster> ReadHeif(Input& file) {
  if (!FindAtoms(file, WholeFile(file), "moov").empty()) return {};
  RequireWholeAtoms(file);
  Bytes bytes = file.Read(0, file.size());
  const std::set<std::uint64_t> parts = UnturnTiles(file, bytes);
  for (const Atom& extent : FindAtoms(file, WholeFile(file), "meta/iprp/ipco/ispe")) {
    file.RequireRoomFor(NumberAt(bytes, extent.begin + 4, 4), NumberAt(bytes, extent.begin + 8, 4));
  }
  const Owned<heif_context, heif_context_free> context(heif_context_alloc());
  Require(heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(),
                                                     nullptr),
          file);
  heif_image_handle* primary = nullptr;
  Require(heif_context_get_primary_image_handle(context.get(), &primary), file);
  const Handle handle(primary);

  Raster picture = DecodeHeif(primary, file);
  Metadata& metadata = picture.metadata;
  metadata.suits_jpeg = !picture.has_alpha();
  ReadColour(primary, metadata);
  ReadHdrMarks(file, metadata);
  ReadBlocks(primary, metadata);
  // Apple's is an auxiliary image, and the standard's a derived one.
  metadata.had_gain_map |=
      Has(AsText(ReadAtom(file, WholeFile(file), "meta")), R"(hdrgainmap|\0\0tmap)");
  if (HasFurtherPictures(context.get(), parts) || heif_image_handle_has_depth_image(primary)) {
    metadata.losses.insert(kNoFurtherPictures);
  }
  return picture;
}

}  // namespace gaussianpsf::cli
