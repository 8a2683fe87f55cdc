// The job, for a video.
#pragma once

#include "tools/cli/effect/effect.h"
#include "tools/cli/movies/video.h"
#include "tools/cli/request/output.h"

namespace gaussianpsf::cli {

// The kind of file that suits it, if its own cannot be written.
FileKind NearestKind(const Video& video);

Notes BlurMovie(const Options& options, Video& video, const Opener& mask, Output& output);

}  // namespace gaussianpsf::cli
