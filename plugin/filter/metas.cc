#include "plugin/filter/metas.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "plugin/handles.h"

namespace gaussianpsf {
namespace {

bool HoldsBuffer(const GstStructure* structure) {
  for (int i = 0; i < gst_structure_n_fields(structure); ++i) {
    const GType type =
        gst_structure_get_field_type(structure, gst_structure_nth_field_name(structure, i));
    if (type == GST_TYPE_BUFFER || type == GST_TYPE_SAMPLE) return true;
  }
  return false;
}

}  // namespace

bool DescribesMemory(const GstMeta* meta) {
  const GType api = meta->info->api;
  return api == GST_VIDEO_META_API_TYPE || api == GST_VIDEO_CROP_META_API_TYPE ||
         api == GST_PARENT_BUFFER_META_API_TYPE;
}

// No tag marks such metas, and their libraries may be newer than this build, so names must do.
bool RevealsInput(GstMeta* meta) {
  constexpr std::array kWords = {"lcevc", "tensor", "batch", "originalbuffer"};
  const Ref<gchar> name(g_ascii_strdown(g_type_name(meta->info->api), -1));
  const auto named = [&](const char* word) {
    return std::string_view(name.get()).find(word) != std::string_view::npos;
  };
  return std::ranges::any_of(kWords, named) ||
         (gst_meta_info_is_custom(meta->info) &&
          HoldsBuffer(gst_custom_meta_get_structure(reinterpret_cast<GstCustomMeta*>(meta))));
}

}  // namespace gaussianpsf
