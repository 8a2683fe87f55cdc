#include "tools/cli/blur.h"

#include <utility>

#include "tools/cli/boxes.h"
#include "tools/cli/detector.h"
#include "tools/cli/mask.h"
#include "tools/cli/properties.h"
#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kMaxSigma = 1024;

// Enough to hide print; 0 if the options do not call for that.
int SigmaFor(const Options& options, const Size& size) {
  int sigma = options.mask ? (std::max(size.width, size.height) + 19) / 20 : 0;
  for (const Box& box : options.boxes) {
    const auto [x, y, width, height] = box.InPixels(size);
    sigma = std::max(sigma, std::min(width, height));
  }
  return std::min(sigma, kMaxSigma);
}

void AddPresets(const Options& options, const Size& size, std::vector<Property>& presets) {
  if (const int sigma = SigmaFor(options, size)) {
    presets.push_back({"sigma", std::to_string(sigma)});
  }
  if (options.mask) presets.push_back({"use-mask", "true"});
  if (!options.detects()) return;
  presets.insert(
      presets.end(),
      {{"roi-type", "*"}, {"roi-padding", "0.3"}, {"feather", "0.15"}, {"roi-hold", "1"}});
  if (!options.Sets("sigma")) presets.push_back({"roi-sigma-ratio", "0.25"});
  // All boxes have one shape, and an ellipse would leave the corners of a fixed one sharp.
  if (options.boxes.empty() && !options.Sets("regions") && !options.Sets("relative-regions")) {
    presets.push_back({"shape", "ellipse"});
  }
}

}  // namespace

Blur::Blur(const Options& options, const Size& size, std::vector<Property> presets)
    : options_(options), presets_(std::move(presets)) {
  if (options.Sets("roi-type") && !options.detects()) {
    throw UsageError("a file holds no detections, so roi-type needs --faces or --detector");
  }
  if (options.Sets("use-mask") && !options.mask) throw UsageError("use-mask needs --mask");
  AddPresets(options, size, presets_);
  if (!options.boxes.empty()) regions_.push_back(std::make_unique<Boxes>(options.boxes, size));
  if (options.mask) regions_.push_back(std::make_unique<Mask>(*options.mask, size));
  if (options.detects()) regions_.push_back(std::make_unique<Detectors>(options, size));
}

std::string Blur::Describe() const {
  std::string sides;
  for (const auto& stage : regions_) sides += " " + stage->Describe();
  // A detector's own queue sets the pace. This one holds the frames that wait for its answer.
  const std::string wait =
      options_.detects() ? "queue max-size-buffers=0 max-size-time=0 max-size-bytes=1000000000 ! "
                         : "";
  return "videoconvert dither=none ! tee name=fork ! " + wait +
         "gaussianpsfcombiner name=combiner ! gaussianpsf name=blur qos=false" + sides + " blur.";
}

void Blur::Attach(Graph& graph) {
  SetProperties(graph["blur"], presets_);
  SetProperties(graph["blur"], options_.properties);
  for (const auto& stage : regions_) stage->Attach(graph);
}

void Blur::Report() const {
  for (const auto& stage : regions_) stage->Report();
}

}  // namespace gaussianpsf::cli
