#include "tools/cli/av/complaints.h"

#include <cstdarg>
#include <string_view>

#include "tools/cli/av/av.h"
#include "tools/cli/base/text.h"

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
  if (!Has(text.get(), kHarmless)) complaints->Add(g_strstrip(text.get()));
}

}  // namespace

void TakeOverLog() { av_log_set_callback(Log); }

}  // namespace gaussianpsf::cli
