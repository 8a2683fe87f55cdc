#include "tools/cli/stills/still.h"

#include <cstring>

#include "tools/cli/blur.h"
#include "tools/cli/frame.h"
#include "tools/cli/stills/codecs.h"
#include "tools/cli/stills/source.h"

namespace gaussianpsf::cli {

void BlurStill(const Options& options, Picture picture, const Output& output) {
  if (!IsStill(options.kind)) {
    throw UsageError(options.out + ": " + options.in +
                     " is a picture, and becomes a .png or a .jpg");
  }
  StillSource source("in", picture);
  std::vector<Property> presets;
  // Alpha that is there only to fill the format must weigh nothing.
  if (source.channels() == 4 && !picture.has_alpha()) presets.push_back({"premultiply", "false"});
  Blur blur(options, {picture.width, picture.height}, presets);
  Graph graph(source.Describe() + " ! " + blur.Describe() +
              " ! video/x-raw,format=" + source.format() + " ! fakesink");
  source.Attach(graph);
  blur.Attach(graph);

  std::optional<Picture> result;
  graph.OnBuffer("blur", [&](GstPad* pad, Ref<GstBuffer>& buffer) {
    const Frame frame(InfoOf(pad), buffer.get(), GST_MAP_READ);
    result.emplace(picture.width, picture.height, source.channels(), picture.sample_bytes);
    for (int y = 0; y < result->height; ++y) {
      std::memcpy(result->row(y), frame.row(y), result->row_bytes());
    }
  });
  graph.Run();
  if (!result) throw Failure("the element gave no picture");
  picture.data = Reshaped(*result, picture.channels, picture.sample_bytes).data;

  output.Write(options.kind == Kind::kPng ? EncodePng(picture) : EncodeJpeg(picture));
  output.Keep();
  for (const std::string& loss : picture.metadata.losses) Say(loss);
  blur.Report();
}

}  // namespace gaussianpsf::cli
