#include "plugin/filter/metas.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "plugin/base/handles.h"
#include "plugin/metas/analytics.h"
#include "plugin/metas/annotation.h"
#include "plugin/metas/roi.h"

namespace gaussianpsf {
namespace {

bool HoldsBuffer(const GstStructure* structure);

bool HoldsBuffer(const GValue* value) {
  if (GST_VALUE_HOLDS_STRUCTURE(value)) return HoldsBuffer(gst_value_get_structure(value));
  const bool array = GST_VALUE_HOLDS_ARRAY(value);
  if (array || GST_VALUE_HOLDS_LIST(value)) {
    const auto item = array ? gst_value_array_get_value : gst_value_list_get_value;
    for (guint i = array ? gst_value_array_get_size(value) : gst_value_list_get_size(value);
         i > 0;) {
      if (HoldsBuffer(item(value, --i))) return true;
    }
  }
  const std::array kinds = {GST_TYPE_BUFFER, GST_TYPE_BUFFER_LIST, GST_TYPE_MEMORY,
                            GST_TYPE_SAMPLE};
  return std::ranges::count(kinds, G_VALUE_TYPE(value)) > 0;
}

bool HoldsBuffer(const GstStructure* structure) {
  for (int i = 0; structure != nullptr && i < gst_structure_n_fields(structure); ++i) {
    const char* field = gst_structure_nth_field_name(structure, i);
    if (HoldsBuffer(gst_structure_get_value(structure, field))) return true;
  }
  return false;
}

// It is also cut to the picture, since most elements read it as unsigned. Returns whether any of it
// is left. A stray one stays as it is, for the next filter to find.
bool MoveRoi(Roi& roi, const Window& window) {
  if (IsStray(BoxOf(roi), window.whole)) return true;
  const Rect rect = BoxOf(roi).Moved(window.right(), window.down()).Within(window.visible);
  roi.x = rect.x.begin;
  roi.y = rect.y.begin;
  roi.w = rect.x.size();
  roi.h = rect.y.size();
  return !rect.empty();
}

}  // namespace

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

void AmendMetas(GstBuffer* out, const Window& window, Rect frame, bool filtered, bool shifted) {
  const bool moves = window.right() != 0 || window.down() != 0;
  bool lost = false;
  RemoveMetasIf(out, [&](GstMeta* meta) {
    if (Roi* roi = AsRoi(meta)) return moves && !MoveRoi(*roi, window);
    const bool fails =
        IsAnalytics(meta) && ((filtered && !BlankTensors(meta)) ||
                              (moves && !MoveAnalytics(meta, window.right(), window.down())));
    lost |= fails;
    return fails;
  });
  MoveAnnotations(out, window, frame, shifted);
  if (lost) AddAnnotation(out, {}, {.boxes_missing = true});
}

}  // namespace gaussianpsf
