#include "tools/cli/movies/movie.h"

#include <algorithm>
#include <atomic>
#include <optional>

#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/encoder.h"
#include "tools/cli/movies/proof.h"
#include "tools/cli/movies/tags.h"

namespace gaussianpsf::cli {
namespace {

std::string ProgressText(Time done, const Contents& contents) {
  const double seconds = static_cast<double>(done) / kSecond;
  const double all = static_cast<double>(contents.file->duration) / AV_TIME_BASE;
  if (all < seconds || all <= 0) return ClockText(seconds);
  return std::to_string(std::min(static_cast<int>(100 * seconds / all), 99)) + "%, " +
         ClockText(seconds) + " of " + ClockText(all);
}

}  // namespace

Kind NearestKind(const Video& video) {
  if (GST_VIDEO_INFO_HAS_ALPHA(&video.info())) {
    return video.contents().animation ? Kind::kWebm : Kind::kMkv;
  }
  return Kind::kMp4;
}

Notes BlurMovie(const Options& options, Video& video, const Opener& mask, Output& output) {
  Contents& contents = video.contents();
  const bool flattens = output.kind() == Kind::kMp4 && GST_VIDEO_INFO_HAS_ALPHA(&video.info());
  if (flattens) video.DropAlpha();
  Muxer muxer(output, contents.left_out);
  std::optional<Carried> carried;
  VideoEncoder encoder(video, muxer, [&](Time time) { carried->Advance(time); });
  carried.emplace(contents, muxer);
  CopyFileTags(contents, muxer.file());
  muxer.Start();

  std::atomic<Time> done = 0;
  const auto encode = [&](const GstVideoInfo& info, GstBuffer* frame) {
    done = static_cast<Time>(frame->pts);
    encoder.Add(info, Ref<GstBuffer>(gst_buffer_ref(frame)));
  };
  const auto tick = [&] { ShowProgress(ProgressText(done, contents)); };
  const Notes last = RunEffect(options, video, mask, {encode, encoder.Fields(), tick});
  encoder.Finish();
  carried->Advance(kForever);
  muxer.Finish();
  ShowProgress("");

  Notes notes = Account(output, muxer, video, encoder.encoding(), *carried);
  if (flattens) {
    notes.push_back(output.name() +
                    " cannot hold transparency, which became black; .mkv, .mov and .webm can");
  }
  output.Keep();
  notes.insert(notes.end(), last.begin(), last.end());
  return notes;
}

}  // namespace gaussianpsf::cli
