#include "tools/cli/request/options.h"

#include <glib.h>

#include <array>
#include <cstdio>
#include <map>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {
namespace {

constexpr const char* kOneFile = "gaussianpsf IN OUT [property=value ...] [OPTION ...]";
constexpr const char* kManyFiles =
    "gaussianpsf --into FOLDER IN... [property=value ...] [OPTION ...]";

constexpr const char* kSummary =
    R"(Blurs a picture or a video, or parts of it, and keeps the rest: sound, subtitles,
depth and colour. OUT ends in .png, .jpg, .jpeg, .mp4, .mov, .mkv or .webm.

  gaussianpsf holiday.jpg soft.jpg sigma=4
  gaussianpsf phone.mov public.mp4 --faces
  gaussianpsf street.mp4 public.mp4 --faces --keep 960,400@0:03
  gaussianpsf screen.mkv safe.mkv --box 40,900,600,60@0:12-0:47
  gaussianpsf --into public *.heic *.mov --faces)";

constexpr const char* kDescription =
    R"(A box is in pixels of the upright picture, or in per cent (10%). Its times are in
seconds or [h:]m:s, and either may be left out. With --box or --mask and no
sigma, the blur is strong enough to hide print.

--faces needs a model, which --fetch-model gets once. It misses some faces.
Watch the result before you share it, and correct it with --keep and --follow.

A property is any of the gaussianpsf element's, and overrides what the options
would choose. The usual ones:
  sigma=4                      the width of the blur, in pixels
  sigma-x=12 sigma-y=2         each axis on its own
  angle=30                     turn those axes clockwise
  strength=-1                  sharpen
  feather=2                    fade out beyond each box
  vary=true                    sigma follows that fade, or a mask
  linear=true                  blur light, as a lens does
  invert=true isolate=true     blur all but the regions, with no halo
  normalize=false amplitude=0  fill with black
See "man gaussianpsf", and for all properties "gst-inspect-1.0 gaussianpsf".
)";

struct Option {
  const char* name;
  const char* value;  // As it follows the name. Null for a switch.
  const char* help;
  char letter = 0;
};

constexpr auto kOptions = std::to_array<Option>({
    {"box", " X,Y,W,H[@FROM-TO]", "Blur this box; give as many as you need"},
    {"mask", " FILE", "Blur where this picture or video is painted"},
    {"faces", nullptr, "Hide the faces that can be found"},
    {"face-threshold", " SCORE", "As --faces; under 0.5 finds more"},
    {"face-model", " FILE", "As --faces, with this YuNet model"},
    {"fetch-model", "[=SOURCE]", "Get that model, by default from its makers"},
    {"detector", " PIPELINE", "Hide what this gst-launch fragment detects"},
    {"keep", " X,Y[@TIME]", "Leave the face at this point sharp, in its shot"},
    {"follow", " X,Y,W,H@TIME", "Blur this box, and follow what is in it"},
    {"save-boxes", " FILE", "Save the moving boxes as CSV"},
    {"boxes", " FILE", "Blur the boxes of such a file"},
    {"into", " FOLDER", "Write any number of files to this folder"},
    {"force", nullptr, "Replace a file without keeping the old one"},
    {"help", nullptr, "Show this text", 'h'},
    {"version", nullptr, "Show the version"},
    {G_OPTION_REMAINING, "", nullptr},
});

// GLib's own help has room for one form of the command, and an ellipsis that needs a locale.
void PrintHelp() {
  std::printf("usage: %s\n       %s\n\n%s\n\n", kOneFile, kManyFiles, kSummary);
  for (const auto& [name, value, help, letter] : kOptions) {
    const std::string form = std::string(name) + (value ? value : "");
    if (help) std::printf("  --%-27s%s\n", form.c_str(), help);
  }
  std::printf("\n%s", kDescription);
}

// The values of each option, by its name.
class Given {
 public:
  Given(int argc, char** argv) {
    std::array<gchar**, kOptions.size()> values = {};
    std::array<gboolean, kOptions.size()> switches = {};
    std::array<GOptionEntry, kOptions.size() + 1> entries = {};
    for (std::size_t i = 0; i < kOptions.size(); ++i) {
      const auto& [name, value, help, letter] = kOptions[i];
      // As file names, so that GLib leaves the bytes alone.
      entries[i] = {name, letter, 0, G_OPTION_ARG_FILENAME_ARRAY, &values[i]};
      if (!value) entries[i] = {name, letter, 0, G_OPTION_ARG_NONE, &switches[i]};
    }
    const Owned<GOptionContext, g_option_context_free> context(g_option_context_new(nullptr));
    g_option_context_set_help_enabled(context.get(), FALSE);
    g_option_context_add_main_entries(context.get(), entries.data(), nullptr);
    // GLib would take the next word for its value.
    std::string from_makers = "--fetch-model=";
    const auto is_bare = [](std::string_view word) { return word == "--fetch-model"; };
    std::replace_if(argv, std::find(argv, argv + argc, std::string_view("--")), is_bare,
                    from_makers.data());
    GError* error = nullptr;
    if (!g_option_context_parse(context.get(), &argc, &argv, &error)) {
      throw UsageError(std::string(Ref<GError>(error)->message) + "; see --help");
    }
    for (std::size_t i = 0; i < kOptions.size(); ++i) {
      values_[kOptions[i].name] = switches[i] ? std::vector<std::string>(1) : Taken(values[i]);
    }
  }

  [[nodiscard]] const std::vector<std::string>& All(const std::string& name) const {
    return values_.at(name);
  }
  [[nodiscard]] bool Has(const std::string& name) const { return !All(name).empty(); }
  [[nodiscard]] std::optional<std::string> One(const std::string& name) const {
    if (All(name).size() > 1) throw UsageError("--" + name + " can be given only once");
    return Has(name) ? std::optional(All(name)[0]) : std::nullopt;
  }

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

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
    throw UsageError(std::string("usage: ") + kOneFile + "; see --help");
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
    throw UsageError(std::string("usage: ") + kManyFiles + "; see --help");
  }
}

void ReadRegions(const Given& given, Options& options) {
  using Form = BoxOption::Form;
  for (const std::string& box : given.All("box")) options.boxes.emplace_back(Form::kBox, box);
  for (const std::string& box : given.All("follow")) {
    options.follows.emplace_back(Form::kFollow, box);
  }
  for (const std::string& point : given.All("keep")) options.keeps.emplace_back(Form::kKeep, point);
  options.mask = given.One("mask");
  options.detector = given.One("detector");
  options.face_model = given.One("face-model");
  options.boxes_file = given.One("boxes");
  options.save_boxes = given.One("save-boxes");
  if (const std::optional<std::string> score = given.One("face-threshold")) {
    if (!Has(*score, R"(^(0?\.\d+|0|1(\.0*)?)\z)")) {
      throw UsageError("--face-threshold " + *score +
                       ": it takes a number from 0 to 1, such as 0.4");
    }
    options.face_threshold = g_ascii_strtod(score->c_str(), nullptr);
  }
  options.faces = given.Has("faces") || options.face_model || options.face_threshold;
}

void CheckCombination(const Options& options) {
  const auto require = [](bool good, const char* rule) {
    if (!good) throw UsageError(rule);
  };
  require(!options.Sets("roi-type") || options.has_moving_boxes(),
          "a file holds no detections, so roi-type needs --faces or --detector");
  require(!options.Sets("use-mask") || options.mask, "use-mask needs --mask");
  require(options.keeps.empty() || options.detects() || options.boxes_file,
          "--keep needs --faces, --detector or --boxes");
  require(options.keeps.empty() || !options.Enables("invert"),
          "with invert=true, --keep would blur that face and leave the others sharp");
  require(!options.save_boxes || options.has_moving_boxes(),
          "--save-boxes needs --faces, --detector, --follow or --boxes");
  require(!options.save_boxes || options.inputs.size() == 1, "--save-boxes takes a single IN");
}

}  // namespace

bool Options::Enables(std::string_view name) const {
  const auto last =
      std::ranges::find(properties.rbegin(), properties.rend(), name, &Property::name);
  return last != properties.rend() && Has(last->value, "(?i)^[ty1]");
}

std::optional<Options> ParseOptions(int argc, char** argv) {
  const Given given(argc, argv);
  if (given.Has("help")) {
    PrintHelp();
    return {};
  }
  if (given.Has("version")) {
    std::puts("gaussianpsf " VERSION);
    return {};
  }
  const std::optional<std::string> folder = given.One("into");
  Options options{
      .out = folder.value_or(""), .into = folder.has_value(), .force = given.Has("force")};
  options.model_source = given.One("fetch-model");
  const std::vector<std::string> words = given.All(G_OPTION_REMAINING);
  if (options.model_source && words.empty() && !folder) return options;
  (folder ? ReadInputs : ReadInAndOut)(words, options);
  ReadRegions(given, options);
  CheckCombination(options);
  return options;
}

}  // namespace gaussianpsf::cli
