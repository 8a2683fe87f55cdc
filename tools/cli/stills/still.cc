#include "tools/cli/stills/still.h"

#include <cstring>

#include "tools/cli/effect/effect.h"
#include "tools/cli/effect/frame.h"
#include "tools/cli/stills/codecs.h"
#include "tools/cli/stills/source.h"

namespace gaussianpsf::cli {

Notes BlurStill(const Options& options, Picture picture, Source* mask, Output& output) {
  StillSource source(picture);
  const int channels = static_cast<int>(GST_VIDEO_INFO_N_COMPONENTS(&source.info()));
  Effect effect(options, source, mask);
  // Alpha that is there only to fill the format must weigh nothing.
  if (channels == 4 && !picture.has_alpha()) effect.Preset({"premultiply", "false"});

  std::optional<Picture> result;
  effect.Run(std::string("format=") + GST_VIDEO_INFO_NAME(&source.info()),
             [&](const GstVideoInfo& info, Ref<GstBuffer> buffer) {
               const Frame frame(info, buffer.get(), GST_MAP_READ);
               result.emplace(picture.width, picture.height, channels, picture.sample_bytes);
               for (int y = 0; y < result->height; ++y) {
                 std::memcpy(result->row(y), frame.row(y), result->row_bytes());
               }
             });
  if (!result) throw Failure("the element gave no picture");
  picture.data = Reshaped(*result, picture.channels, picture.sample_bytes).data;

  output.Write(output.kind() == Kind::kPng ? EncodePng(picture) : EncodeJpeg(picture));
  output.Keep();
  Notes notes(picture.metadata.losses.begin(), picture.metadata.losses.end());
  effect.Report(notes);
  return notes;
}

}  // namespace gaussianpsf::cli
