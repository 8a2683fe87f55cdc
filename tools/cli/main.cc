// The gaussianpsf command.
#include <gst/gst.h>
#include <gst/pbutils/pbutils.h>

#include <filesystem>
#include <new>

#include "tools/cli/movies/movie.h"
#include "tools/cli/options.h"
#include "tools/cli/output.h"
#include "tools/cli/report.h"
#include "tools/cli/stills/read.h"
#include "tools/cli/stills/still.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
}

namespace gaussianpsf::cli {
namespace {

void StartGStreamer() {
  // facedetect would complain of models for eyes and noses, which are not used.
  g_setenv("OPENCV_LOG_LEVEL", "SILENT", FALSE);
  gst_init(nullptr, nullptr);
  gst_pb_utils_init();
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);
}

void Run(const Options& options) {
  for (const std::string& input : {options.in, options.mask.value_or("")}) {
    std::error_code absent;
    if (std::filesystem::equivalent(input, options.out, absent)) {
      throw UsageError(options.out + ": would overwrite the input");
    }
  }
  const Output output(options.out);
  StartGStreamer();
  if (std::optional<Picture> picture = ReadStill(options.in)) {
    BlurStill(options, std::move(*picture), output);
  } else {
    BlurMovie(options, output);
  }
}

}  // namespace

int Main(int argc, char** argv) {
  try {
    if (const std::optional<Options> options = ParseOptions(argc, argv)) Run(*options);
    return 0;
  } catch (const UsageError& fault) {
    Say(fault.what());
    return 2;
  } catch (const std::bad_alloc&) {
    Say("out of memory");
  } catch (const std::exception& fault) {
    Say(fault.what());
  }
  return 1;
}

}  // namespace gaussianpsf::cli

int main(int argc, char** argv) { return gaussianpsf::cli::Main(argc, argv); }
