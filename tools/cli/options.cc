#include "tools/cli/options.h"

#include <glib.h>

#include <array>
#include <cstdio>
#include <map>

#include "plugin/base/handles.h"
#include "tools/cli/owned.h"
#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

constexpr const char* kSummary =
    R"(Blurs a picture or a video, or parts of it, and keeps the rest: sound, subtitles,
depth and colour. OUT ends in .png, .jpg, .jpeg, .mp4, .mov, .mkv or .webm.

  gaussianpsf holiday.jpg soft.jpg sigma=4
  gaussianpsf phone.mov public.mp4 --faces
  gaussianpsf screen.mkv safe.mkv --box 40,900,600,60@0:12-0:47)";

constexpr const char* kDescription =
    R"(A box is in pixels of the upright picture, or in per cent (10%). Its times are in
seconds or [h:]m:s, and either may be left out. With --box or --mask and no
sigma, the blur is strong enough to hide print.

--faces finds only faces seen from the front, and misses some of those.
Watch the result before you share it.

A property is any of the gaussianpsf element's, and overrides what the options
would choose. The usual ones:
  sigma=4                      the width of the blur, in pixels
  sigma-x=12 sigma-y=2         each axis on its own
  strength=-1                  sharpen
  invert=true isolate=true     blur all but the regions, with no halo
  normalize=false amplitude=0  fill with black
See "man gaussianpsf", and for all properties "gst-inspect-1.0 gaussianpsf".
)";

std::vector<std::string> Take(gchar** array) {
  const Owned<gchar*, g_strfreev> owner(array);
  return {array, array + (array ? g_strv_length(array) : 0)};
}

std::optional<std::string> AtMostOne(const std::vector<std::string>& values, const char* option) {
  if (values.size() > 1) throw UsageError(std::string(option) + " can be given only once");
  return values.empty() ? std::nullopt : std::optional(values[0]);
}

Kind KindOf(const std::string& path) {
  static const std::map<std::string, Kind> kKinds = {
      {"png", Kind::kPng}, {"jpg", Kind::kJpeg}, {"jpeg", Kind::kJpeg}, {"mp4", Kind::kMp4},
      {"mov", Kind::kMov}, {"mkv", Kind::kMkv},  {"webm", Kind::kWebm}};
  const std::size_t dot = path.rfind('.');
  if (dot != std::string::npos) {
    const auto found = kKinds.find(Ref<gchar>(g_ascii_strdown(&path[dot + 1], -1)).get());
    if (found != kKinds.end()) return found->second;
  }
  throw UsageError(path + ": the name must end in .png, .jpg, .jpeg, .mp4, .mov, .mkv or .webm");
}

Property PropertyOf(const std::string& word) {
  const std::size_t equals = word.find('=');
  if (equals == std::string::npos) throw UsageError("'" + word + "' is not property=value");
  Property property{word.substr(0, equals), word.substr(equals + 1)};
  std::ranges::replace(property.name, '_', '-');
  return property;
}

}  // namespace

std::optional<Options> ParseOptions(int argc, char** argv) {
  gchar** words = nullptr;
  gchar** boxes = nullptr;
  gchar** masks = nullptr;
  gchar** detectors = nullptr;
  gboolean faces = FALSE;
  gboolean version = FALSE;
  // As file names, so that GLib leaves the bytes alone.
  constexpr GOptionArg kTexts = G_OPTION_ARG_FILENAME_ARRAY;
  const std::array<GOptionEntry, 7> entries = {{
      {"box", 0, 0, kTexts, &boxes, "Blur this box; give as many as you need", "X,Y,W,H[@FROM-TO]"},
      {"mask", 0, 0, kTexts, &masks, "Blur where this picture or video is white", "FILE"},
      {"faces", 0, 0, G_OPTION_ARG_NONE, &faces, "Hide the faces that facedetect finds", nullptr},
      {"detector", 0, 0, kTexts, &detectors, "Hide what this gst-launch fragment detects",
       "PIPELINE"},
      {"version", 0, 0, G_OPTION_ARG_NONE, &version, "Show the version", nullptr},
      {G_OPTION_REMAINING, 0, 0, kTexts, &words, nullptr, nullptr},
      {},
  }};
  const Owned<GOptionContext, g_option_context_free> context(
      g_option_context_new("IN OUT [property=value ...]"));
  g_option_context_set_summary(context.get(), kSummary);
  g_option_context_set_description(context.get(), kDescription);
  g_option_context_add_main_entries(context.get(), entries.data(), nullptr);
  GError* error = nullptr;
  if (!g_option_context_parse(context.get(), &argc, &argv, &error)) {
    throw UsageError(std::string(Ref<GError>(error)->message) + "; see --help");
  }
  if (version) {
    std::puts("gaussianpsf " VERSION);
    return {};
  }

  const std::vector<std::string> rest = Take(words);
  if (rest.size() < 2) {
    throw UsageError("usage: gaussianpsf IN OUT [property=value ...] [OPTION...]; see --help");
  }
  Options options{rest[0], rest[1], KindOf(rest[1])};
  for (std::size_t i = 2; i < rest.size(); ++i) options.properties.push_back(PropertyOf(rest[i]));
  for (const std::string& box : Take(boxes)) options.boxes.emplace_back(box);
  options.mask = AtMostOne(Take(masks), "--mask");
  options.detector = AtMostOne(Take(detectors), "--detector");
  options.faces = faces;
  return options;
}

}  // namespace gaussianpsf::cli
