#include "tools/cli/movies/movie.h"

#include <algorithm>
#include <atomic>
#include <list>

#include "tools/cli/blur.h"
#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/concealment.h"
#include "tools/cli/movies/encoder.h"
#include "tools/cli/movies/source.h"
#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

std::string ProgressText(double done, double seconds) {
  if (seconds == 0) return ClockText(done);
  const int per_cent = std::min(static_cast<int>(100 * done / seconds), 99);
  return std::to_string(per_cent) + "%, " + ClockText(done) + " of " + ClockText(seconds);
}

}  // namespace

void BlurMovie(const Options& options, const Output& output) {
  const Contents contents = Survey(options.in);
  if (IsStill(options.kind)) {
    throw UsageError(options.out + ": " + options.in +
                     " is a video, and becomes .mp4, .mov, .mkv or .webm");
  }
  VideoSource source("in", contents);
  Blur blur(options, source.size());
  Encoding encoding = EncodingFor(contents.info, options.kind);
  Container container(options.kind, output);
  std::string description = source.Describe() + " ! " + blur.Describe() + " ! " +
                            encoding.elements + container.AddTrack("video");
  std::list<CarriedTrack> tracks;
  for (std::size_t i = 0; i < contents.tracks.size(); ++i) {
    if (i != contents.video) description += tracks.emplace_back(contents, i, container).Describe();
  }

  Graph graph(description + container.Describe());
  source.Attach(graph);
  blur.Attach(graph);
  container.Attach(graph);
  for (CarriedTrack& track : tracks) track.Attach(graph);
  std::atomic<double> done = 0;
  graph.OnBuffer("blur",
                 [&](GstPad* pad, Ref<GstBuffer>& frame) { done = SpanOf(pad, frame.get()).end; });
  const ConcealmentWatch watch(graph, options.in);
  graph.Run([&] { ShowProgress(ProgressText(done, contents.seconds)); });
  ShowProgress("");
  output.Keep();

  for (const std::string& part : contents.left_out) Say("left out of " + options.in + ": " + part);
  if (contents.has_chapters && options.kind != Kind::kMkv) {
    encoding.losses.emplace_back("chapters; .mkv can");
  }
  for (const std::string& loss : encoding.losses) Say(options.out + " cannot hold " + loss);
  for (const CarriedTrack& track : tracks) track.Report();
  blur.Report();
}

}  // namespace gaussianpsf::cli
