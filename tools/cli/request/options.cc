#include "tools/cli/request/options.h"

#include <glib.h>

#include <array>
#include <cstdio>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {
namespace {

constexpr const char* kSummary =
    R"(Blurs a picture or a video, or parts of it, and keeps the rest: sound, subtitles,
depth and colour. OUT ends in .png, .jpg, .jpeg, .mp4, .mov, .mkv or .webm.

  gaussianpsf holiday.jpg soft.jpg sigma=4
  gaussianpsf phone.mov public.mp4 --faces
  gaussianpsf screen.mkv safe.mkv --box 40,900,600,60@0:12-0:47
  gaussianpsf --into public *.heic *.mov --faces)";

constexpr const char* kDescription =
    R"(A box is in pixels of the upright picture, or in per cent (10%). Its times are in
seconds or [h:]m:s, and either may be left out. With --box or --mask and no
sigma, the blur is strong enough to hide print.

--faces needs a model, which --fetch-model gets once. It misses some faces.
Watch the result before you share it.

A property is any of the gaussianpsf element's, and overrides what the options
would choose. The usual ones:
  sigma=4                      the width of the blur, in pixels
  sigma-x=12 sigma-y=2         each axis on its own
  angle=30                     turn those axes clockwise
  strength=-1                  sharpen
  invert=true isolate=true     blur all but the regions, with no halo
  normalize=false amplitude=0  fill with black
See "man gaussianpsf", and for all properties "gst-inspect-1.0 gaussianpsf".
)";

std::optional<std::string> AtMostOne(gchar** given, const char* option) {
  const std::vector<std::string> values = Taken(given);
  if (values.size() > 1) throw UsageError(std::string(option) + " can be given only once");
  return values.empty() ? std::nullopt : std::optional(values[0]);
}

Property PropertyOf(const std::string& word) {
  const std::size_t equals = word.find('=');
  if (equals == std::string::npos) {
    throw UsageError("'" + word + "' is not property=value; for several files, use --into FOLDER");
  }
  Property property{word.substr(0, equals), word.substr(equals + 1)};
  std::ranges::replace(property.name, '_', '-');
  return property;
}

void ReadInAndOut(const std::vector<std::string>& words, Options& options) {
  if (words.size() < 2) {
    throw UsageError("usage: gaussianpsf IN OUT [property=value ...] [OPTION...]; see --help");
  }
  options.inputs = {words[0]};
  options.out = words[1];
  for (std::size_t i = 2; i < words.size(); ++i) options.properties.push_back(PropertyOf(words[i]));
  if (!KindOf(options.out)) {
    throw UsageError(options.out +
                     ": the name must end in .png, .jpg, .jpeg, .mp4, .mov, .mkv or .webm");
  }
}

void ReadInputs(const std::vector<std::string>& words, Options& options) {
  for (const std::string& word : words) {
    if (Has(word, R"(^[\w-]+=)") && !g_file_test(word.c_str(), G_FILE_TEST_EXISTS)) {
      options.properties.push_back(PropertyOf(word));
    } else {
      options.inputs.push_back(word);
    }
  }
  if (options.inputs.empty()) {
    throw UsageError(
        "usage: gaussianpsf --into FOLDER IN... [property=value ...] [OPTION...]; see --help");
  }
}

}  // namespace

std::optional<Options> ParseOptions(int argc, char** argv) {
  gchar** words = nullptr;
  gchar** boxes = nullptr;
  gchar** masks = nullptr;
  gchar** detectors = nullptr;
  gchar** folders = nullptr;
  gchar** models = nullptr;
  gchar** sources = nullptr;
  gboolean faces = FALSE;
  gboolean force = FALSE;
  gboolean version = FALSE;
  // As file names, so that GLib leaves the bytes alone.
  constexpr GOptionArg kTexts = G_OPTION_ARG_FILENAME_ARRAY;
  const std::array<GOptionEntry, 11> entries = {{
      {"box", 0, 0, kTexts, &boxes, "Blur this box; give as many as you need", "X,Y,W,H[@FROM-TO]"},
      {"mask", 0, 0, kTexts, &masks, "Blur where this picture or video is painted", "FILE"},
      {"faces", 0, 0, G_OPTION_ARG_NONE, &faces, "Hide the faces that can be found", nullptr},
      {"face-model", 0, 0, kTexts, &models, "The same, with this YuNet model", "FILE"},
      {"fetch-model", 0, 0, kTexts, &sources, "Get that model, by default from its makers",
       "[SOURCE]"},
      {"detector", 0, 0, kTexts, &detectors, "Hide what this gst-launch fragment detects",
       "PIPELINE"},
      {"into", 0, 0, kTexts, &folders, "Write each of any number of INs to this folder", "FOLDER"},
      {"force", 0, 0, G_OPTION_ARG_NONE, &force, "Never keep an old OUT as OUT~", nullptr},
      {"version", 0, 0, G_OPTION_ARG_NONE, &version, "Show the version", nullptr},
      {G_OPTION_REMAINING, 0, 0, kTexts, &words, nullptr, nullptr},
      {},
  }};
  const Owned<GOptionContext, g_option_context_free> context(
      g_option_context_new("IN OUT [property=value ...]"));
  g_option_context_set_summary(context.get(), kSummary);
  g_option_context_set_description(context.get(), kDescription);
  g_option_context_add_main_entries(context.get(), entries.data(), nullptr);
  // GLib would take the next word for its value.
  std::string from_makers = "--fetch-model=";
  std::replace_if(
      argv, argv + argc, [](std::string_view word) { return word == "--fetch-model"; },
      from_makers.data());
  GError* error = nullptr;
  if (!g_option_context_parse(context.get(), &argc, &argv, &error)) {
    throw UsageError(std::string(Ref<GError>(error)->message) + "; see --help");
  }
  if (version) {
    std::puts("gaussianpsf " VERSION);
    return {};
  }

  const std::optional<std::string> folder = AtMostOne(folders, "--into");
  Options options{.out = folder.value_or(""), .into = folder.has_value()};
  options.model_source = AtMostOne(sources, "--fetch-model");
  if (options.model_source && !words && !folder) return options;
  (folder ? ReadInputs : ReadInAndOut)(Taken(words), options);
  for (const std::string& box : Taken(boxes)) options.boxes.emplace_back(box);
  options.mask = AtMostOne(masks, "--mask");
  options.detector = AtMostOne(detectors, "--detector");
  options.face_model = AtMostOne(models, "--face-model");
  options.faces = faces || options.face_model;
  options.force = force;
  if (options.Sets("roi-type") && !options.detects()) {
    throw UsageError("a file holds no detections, so roi-type needs --faces or --detector");
  }
  if (options.Sets("use-mask") && !options.mask) throw UsageError("use-mask needs --mask");
  return options;
}

}  // namespace gaussianpsf::cli
