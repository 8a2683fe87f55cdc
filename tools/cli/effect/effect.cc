#include "tools/cli/effect/effect.h"

#include <algorithm>

#include "tools/cli/effect/region_source.h"
#include "tools/cli/request/properties.h"
#include "tools/cli/stream/frame.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kMaxSigma = 1024;

// Enough to hide print; 0 if the options do not call for that.
int SigmaFor(const Options& options, const Size& size) {
  int sigma = options.mask ? (std::max(size.width, size.height) + 19) / 20 : 0;
  for (const BoxOption& box : options.boxes) {
    const auto [x, y, width, height] = box.InPixels(size);
    sigma = std::max(sigma, std::min(width, height));
  }
  return std::min(sigma, kMaxSigma);
}

// Whether each box that moves can have a σ of its own, and nothing else changes its meaning.
bool SuitsOwnSigmas(const Options& options) {
  return !options.mask && !options.Enables("invert") && MayVary(options.properties) &&
         (!options.Sets("sigma") || options.Sets("roi-sigma-ratio"));
}

std::vector<Property> Presets(const Options& options, const FrameSource& in) {
  std::vector<Property> presets;
  if (in.panorama()) presets.push_back({"border", "panorama"});
  if (const int sigma = SigmaFor(options, in.size())) {
    presets.push_back({"sigma", std::to_string(sigma)});
  }
  if (options.mask) presets.push_back({"use-mask", "true"});
  if (!options.has_moving_boxes()) return presets;
  presets.insert(presets.end(), {{"roi-type", "*"}, {"roi-padding", "0.3"}, {"feather", "0.15"}});
  if (!options.Sets("sigma")) presets.push_back({"roi-sigma-ratio", "0.25"});
  if (SuitsOwnSigmas(options)) presets.push_back({"vary", "true"});
  // All boxes have one shape, and an ellipse would leave the corners of a fixed one sharp.
  if ((options.boxes.empty() || BoxesAreExact(options)) && !options.Sets("regions") &&
      !options.Sets("relative-regions")) {
    presets.push_back({"shape", "ellipse"});
  }
  return presets;
}

}  // namespace

Notes RunEffect(const Options& options, FrameSource& in, const Opener& mask, const Sink& sink) {
  const std::vector<Property> presets = Presets(options, in);
  std::vector<std::unique_ptr<RegionSource>> sources;
  if (!options.boxes.empty()) sources.push_back(NewBoxes(options, in));
  if (options.mask) sources.push_back(NewMask(options, mask, in.size()));
  if (options.has_moving_boxes()) sources.push_back(NewMovingBoxes(options, in));

  std::string text =
      Feeder("in") + " ! gaussianpsfcombiner name=combiner ! gaussianpsf name=blur qos=false";
  if (!sink.fields.empty()) text += " ! videoconvert dither=none ! video/x-raw," + sink.fields;
  text += " ! queue name=done max-size-bytes=0 max-size-buffers=2 ! fakesink";
  for (const auto& source : sources) text += " " + source->Describe();

  Pipeline pipeline(text);
  pipeline.Feed("in", in.info(), [&] { return in.Next(); });
  SetProperties(pipeline["blur"], presets);
  SetProperties(pipeline["blur"], options.properties);
  for (const auto& source : sources) source->Attach(pipeline);
  pipeline.OnBuffer("done", [&, all = in.seconds()](GstPad* pad, GstBuffer* frame) {
    ShowProgress("blurring", TimeSpanOf(*frame).start, all);
    sink.take(InfoOf(pad), frame);
  });
  pipeline.Run();
  ShowProgress("");
  Notes notes;
  for (const auto& source : sources) source->Report(notes);
  return notes;
}

}  // namespace gaussianpsf::cli
