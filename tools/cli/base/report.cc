#include "tools/cli/base/report.h"

#include <glib.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>

#include "plugin/base/handles.h"

namespace gaussianpsf::cli {

Failure Damaged(const std::string& path, const std::string& detail) {
  return Failure(path + " is damaged or cut off: " + detail);
}

Failure SystemFailure(const std::string& what) { return Failure(what + ": " + g_strerror(errno)); }

void Say(std::string text) {
  const auto control = [](char letter) { return g_ascii_iscntrl(letter); };
  std::ranges::replace_if(text, control, ' ');
  ShowProgress("");
  std::fprintf(stderr, "gaussianpsf: %s\n", text.c_str());
}

void ShowProgress(const std::string& text) {
  if (isatty(STDERR_FILENO)) std::fprintf(stderr, "\r\033[K%s", text.c_str());
}

void ShowProgress(const char* doing, double done, double all) {
  std::string text = ClockText(done);
  if (all >= done && all > 0) {
    text = std::to_string(std::min(static_cast<int>(100 * done / all), 99)) + "%, " + text +
           " of " + ClockText(all);
  }
  ShowProgress(doing + (": " + text));
}

std::string ClockText(double seconds) {
  const gint64 hundredths = std::llround(std::max(seconds, 0.0) * 100);
  const int minutes = static_cast<int>(hundredths / 6000);
  const double rest = static_cast<double>(hundredths % 6000) / 100;
  if (minutes < 60) return Ref<gchar>(g_strdup_printf("%d:%05.2f", minutes, rest)).get();
  return Ref<gchar>(g_strdup_printf("%d:%02d:%05.2f", minutes / 60, minutes % 60, rest)).get();
}

}  // namespace gaussianpsf::cli
