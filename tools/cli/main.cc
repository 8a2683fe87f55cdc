// The gaussianpsf command.
#include <gst/gst.h>

#include <memory>
#include <new>
#include <utility>

#include "tools/cli/base/litter.h"
#include "tools/cli/base/report.h"
#include "tools/cli/following/model.h"
#include "tools/cli/movies/movie.h"
#include "tools/cli/request/names.h"
#include "tools/cli/request/options.h"
#include "tools/cli/request/output.h"
#include "tools/cli/request/properties.h"
#include "tools/cli/stills/still.h"

namespace gaussianpsf::cli {
namespace {

std::unique_ptr<FrameSource> OpenSource(const std::string& path) {
  if (std::optional<Raster> picture = ReadStill(path)) {
    return std::make_unique<StillSource>(std::move(*picture));
  }
  return std::make_unique<Video>(Survey(path));
}

Notes BlurFile(const Options& options, std::size_t index, Names& names, Litter& litter) {
  const std::string& in = options.inputs[index];
  const Opener mask = [&] { return OpenSource(options.mask.value()); };
  if (std::optional<Raster> picture = ReadStill(in)) {
    Output output(names.For(index, picture->metadata.suits_jpeg ? FileKind::kJpeg : FileKind::kPng),
                  litter);
    if (!IsStill(output.kind())) {
      throw UsageError(output.name() + ": " + in + " is a picture, and becomes a .png or a .jpg");
    }
    return BlurStill(options, std::move(*picture), mask, output);
  }
  Video video(Survey(in));
  Output output(names.For(index, NearestKind(video)), litter);
  if (IsStill(output.kind())) {
    const std::string becomes = ", and becomes .mp4, .mov, .mkv or .webm";
    if (video.contents().animation) {
      throw Failure(output.name() + ": " + in + " is an animation" + becomes);
    }
    throw UsageError(output.name() + ": " + in + " is a video" + becomes);
  }
  return BlurMovie(options, video, mask, output);
}

// Of the exception that is being handled.
std::string Cause() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& fault) {
    return fault.what();
  }
}

// Returns whether all were written. Among several files, each line names its own.
bool BlurAll(const Options& options) {
  Litter litter;
  gst_init(nullptr, nullptr);
  RegisterElements();
  TakeOverLog();
  CheckProperties(options.properties);
  if (options.model_source) FetchModel(*options.model_source);
  CheckFaceOptions(options);
  Names names(options);
  bool all = true;
  for (std::size_t i = 0; i < options.inputs.size(); ++i) {
    Notes notes;
    try {
      notes = BlurFile(options, i, names, litter);
    } catch (const std::exception&) {
      if (!options.into) throw;
      notes = {Cause()};
      all = false;
    }
    const std::string& in = options.inputs[i];
    const std::string subject = in + ": ";
    for (const std::string& note : notes) {
      Say(options.into && !note.starts_with(in) ? subject + note : note);
    }
  }
  return all;
}

}  // namespace

int Main(int argc, char** argv) {
  try {
    const std::optional<Options> options = ParseOptions(argc, argv);
    return !options || BlurAll(*options) ? 0 : 1;
  } catch (const UsageError& fault) {
    Say(fault.what());
    return 2;
  } catch (const std::exception&) {
    Say(Cause());
    return 1;
  }
}

}  // namespace gaussianpsf::cli

int main(int argc, char** argv) { return gaussianpsf::cli::Main(argc, argv); }
