#include "plugin/side_meta.h"

#include <array>
#include <new>

namespace gaussianpsf {
namespace {

struct Meta {
  GstMeta parent;
  SideNews news;
};

SideNews& NewsOf(GstMeta* meta) { return reinterpret_cast<Meta*>(meta)->news; }

// With no tags, converters and scalers copy it, and nothing in it depends on format or size.
const GstMetaInfo* Info() {
  static const GstMetaInfo* const kInfo = [] {
    std::array<const gchar*, 1> no_tags = {};
    return gst_meta_register(
        gst_meta_api_type_register("GstGaussianPsfSideMetaAPI", no_tags.data()),
        "GstGaussianPsfSideMeta", sizeof(Meta),
        [](GstMeta* meta, gpointer /*parameters*/, GstBuffer* /*buffer*/) -> gboolean {
          std::construct_at(&NewsOf(meta));
          return TRUE;
        },
        [](GstMeta* meta, GstBuffer* /*buffer*/) { std::destroy_at(&NewsOf(meta)); },
        [](GstBuffer* to, GstMeta* meta, GstBuffer* /*from*/, GQuark /*how*/,
           gpointer /*data*/) -> gboolean {
          AddSideNews(to, NewsOf(meta));
          return TRUE;
        });
  }();
  return kInfo;
}

}  // namespace

const SideNews* SideNewsOf(GstBuffer* buffer) {
  GstMeta* meta = gst_buffer_get_meta(buffer, Info()->api);
  return meta == nullptr ? nullptr : &NewsOf(meta);
}

void AddSideNews(GstBuffer* buffer, const SideNews& news) {
  GstMeta* meta = gst_buffer_get_meta(buffer, Info()->api);
  SideNews& all = NewsOf(meta != nullptr ? meta : gst_buffer_add_meta(buffer, Info(), nullptr));
  all.mask_missing |= news.mask_missing;
  all.boxes_missing |= news.boxes_missing;
  try {
    all.masks.insert(all.masks.end(), news.masks.begin(), news.masks.end());
  } catch (const std::bad_alloc&) {
    all.mask_missing = true;
  }
}

}  // namespace gaussianpsf
