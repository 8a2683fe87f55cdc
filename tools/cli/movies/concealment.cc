#include "tools/cli/movies/concealment.h"

#include <string_view>
#include <utility>

#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

constexpr const char* kCategory = "libav";
// Whole files have these too: after a cut at a key frame, or with data that is not the picture's.
constexpr const char* kHarmless = "mmco|co located|reference|ref with POC|SEI|PPS|no frame";

}  // namespace

ConcealmentWatch::ConcealmentWatch(Graph& graph, std::string path)
    : graph_(graph), path_(std::move(path)) {
  if (!g_getenv("GST_DEBUG")) gst_debug_remove_log_function(gst_debug_log_default);
  gst_debug_set_active(TRUE);
  gst_debug_set_threshold_for_name(kCategory, GST_LEVEL_ERROR);
  gst_debug_add_log_function(Log, this, nullptr);
}

ConcealmentWatch::~ConcealmentWatch() { gst_debug_remove_log_function_by_data(this); }

void ConcealmentWatch::Log(GstDebugCategory* category, GstDebugLevel level, const gchar* /*file*/,
                           const gchar* /*function*/, gint /*line*/, GObject* object,
                           GstDebugMessage* message, gpointer data) {
  // What comes from an element is also on the bus, if it matters.
  if (level != GST_LEVEL_ERROR || object ||
      std::string_view(gst_debug_category_get_name(category)) != kCategory) {
    return;
  }
  const gchar* text = gst_debug_message_get(message);
  if (g_regex_match_simple(kHarmless, text, G_REGEX_RAW, {})) return;
  auto* self = static_cast<ConcealmentWatch*>(data);
  self->graph_.Fail(std::make_exception_ptr(Damaged(self->path_, text)));
}

}  // namespace gaussianpsf::cli
