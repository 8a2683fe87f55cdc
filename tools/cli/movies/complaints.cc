#include "tools/cli/movies/complaints.h"

#include <glib.h>

#include <cstdarg>
#include <string_view>
#include <utility>

#include "plugin/base/handles.h"
#include "tools/cli/movies/av.h"

namespace gaussianpsf::cli {
namespace {

// Whole files have these too: after a cut at a key frame, or with data that is not the picture's.
constexpr const char* kHarmless =
    "mmco|co located|reference|ref with POC|SEI|[SPV]PS|no frame|APP fields|EXIF|RPU|NAL unit "
    "6[23]";

void* OpaqueOf(void* source) {
  if (!source) return nullptr;
  const AVClass* kind = *static_cast<const AVClass**>(source);
  if (kind == avcodec_get_class()) return static_cast<AVCodecContext*>(source)->opaque;
  return kind == avformat_get_class() ? static_cast<AVFormatContext*>(source)->opaque : nullptr;
}

void Log(void* source, int level, const char* format, va_list values) {
  auto* complaints = static_cast<Complaints*>(OpaqueOf(source));
  if (!complaints ||
      (level > AV_LOG_ERROR && !std::string_view(format).starts_with("concealing"))) {
    return;
  }
  const Ref<gchar> text(g_strdup_vprintf(format, values));
  if (!g_regex_match_simple(kHarmless, text.get(), G_REGEX_RAW, {})) {
    complaints->Add(g_strstrip(text.get()));
  }
}

}  // namespace

void TakeOverLog() { av_log_set_callback(Log); }

void Complaints::Add(const std::string& text) {
  const std::scoped_lock lock(mutex_);
  if (first_.empty()) first_ = text;
}

std::string Complaints::Take() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(first_, {});
}

}  // namespace gaussianpsf::cli
