#include "tools/cli/effect/effect.h"

#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/effect/boxes.h"
#include "tools/cli/effect/detector.h"
#include "tools/cli/effect/frame.h"
#include "tools/cli/effect/mask.h"
#include "tools/cli/request/properties.h"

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

Effect::Effect(const Options& options, Source& in, Source* mask)
    : options_(options), feed_("in", in) {
  const Size size = in.size();
  AddPresets(options, size, presets_);
  if (!options.boxes.empty()) regions_.push_back(std::make_unique<Boxes>(options.boxes, size));
  if (mask) regions_.push_back(std::make_unique<Mask>(options.mask.value(), *mask, size));
  if (options.detects()) regions_.push_back(std::make_unique<Detectors>(options, in));
}

void Effect::Run(const std::string& fields, const Sink& sink, const std::function<void()>& tick) {
  // A detector's own queue sets the pace. This one holds the frames that wait for its answer.
  const std::string wait =
      options_.detects() ? "queue max-size-buffers=0 max-size-time=0 max-size-bytes=1000000000 ! "
                         : "";
  std::string description =
      feed_.Describe() + " ! videoconvert dither=none ! tee name=fork ! " + wait +
      "gaussianpsfcombiner name=combiner ! gaussianpsf name=blur qos=false ! videoconvert "
      "dither=none ! video/x-raw," +
      fields + " ! queue name=done max-size-bytes=0 max-size-buffers=2 ! fakesink";
  for (const auto& stage : regions_) description += " " + stage->Describe();

  Graph graph(description);
  feed_.Attach(graph);
  SetProperties(graph["blur"], presets_);
  SetProperties(graph["blur"], options_.properties);
  for (const auto& stage : regions_) stage->Attach(graph);
  graph.OnBuffer("done",
                 [&](GstPad* pad, Ref<GstBuffer>& frame) { sink(InfoOf(pad), std::move(frame)); });
  graph.Run(tick);
}

void Effect::Report(Notes& notes) const {
  for (const auto& stage : regions_) stage->Report(notes);
}

}  // namespace gaussianpsf::cli
