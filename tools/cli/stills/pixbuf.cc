// BMP, GIF and PBM, through gdk-pixbuf.
#include <gdk-pixbuf/gdk-pixbuf.h>

#include <algorithm>
#include <cstring>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

// A BMP's fifth header can point to one.
Bytes ProfileOfBmp(Input& file) {
  constexpr int kHeader = 14;
  const Bytes header = file.Read(kHeader, 124);
  const auto field = [&](int offset) { return NumberAt(header, offset, 4, std::endian::little); };
  if (!file.Has(0, "BM") || field(0) < 124 || !file.Has(kHeader + 56, "DEBM")) return {};
  return file.Read(kHeader + field(112), field(116));
}

// gdk-pixbuf would leave the rest blank.
bool IsCutOff(Input& file, const Bytes& bytes) {
  if (file.Has(0, "GIF")) {
    const auto last =
        std::find_if(bytes.rbegin(), bytes.rend(), [](int byte) { return byte != 0; });
    return *last != ';';
  }
  return file.Has(0, "BM") && NumberAt(bytes, 2, 4, std::endian::little) > bytes.size();
}

}  // namespace

std::optional<Picture> ReadPixbuf(Input& file) {
  const Bytes bytes = file.Read(0, file.size());
  const Owned<GdkPixbufLoader, g_object_unref> loader(gdk_pixbuf_loader_new());
  GError* error = nullptr;
  if (!gdk_pixbuf_loader_write(loader.get(), bytes.data(), bytes.size(), &error) ||
      !gdk_pixbuf_loader_close(loader.get(), &error)) {
    throw Damaged(file.path(), Ref<GError>(error)->message);
  }
  GdkPixbuf* pixbuf = gdk_pixbuf_loader_get_pixbuf(loader.get());
  if (!pixbuf || IsCutOff(file, bytes)) throw Damaged(file.path(), "it ends too soon");
  if (!gdk_pixbuf_animation_is_static_image(gdk_pixbuf_loader_get_animation(loader.get()))) {
    return {};
  }
  Picture picture(gdk_pixbuf_get_width(pixbuf), gdk_pixbuf_get_height(pixbuf),
                  gdk_pixbuf_get_n_channels(pixbuf), 1);
  for (std::ptrdiff_t y = 0; y < picture.height; ++y) {
    std::memcpy(picture.row(y),
                gdk_pixbuf_read_pixels(pixbuf) + y * gdk_pixbuf_get_rowstride(pixbuf),
                picture.row_bytes());
  }
  picture.metadata.profile = ProfileOfBmp(file);
  return picture;
}

}  // namespace gaussianpsf::cli
