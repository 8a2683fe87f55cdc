#include "tools/cli/movies/movie.h"

#include <algorithm>
#include <atomic>
#include <optional>

#include "tools/cli/effect/effect.h"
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

Notes Account(const Output& output, Muxer& muxer, const Video& video, const Encoding& encoding,
              const Carried& carried) {
  Notes notes;
  std::set<std::string> parts = video.contents().left_out;
  parts.insert(video.left_out().begin(), video.left_out().end());
  parts.insert(carried.left_out().begin(), carried.left_out().end());
  for (const std::string& part : parts) {
    notes.push_back("left out of " + video.contents().file.path() + ": " + part);
  }

  const Demuxer written(output.partial());
  for (const auto& losses : {encoding.losses, FindLosses(written, video, carried)}) {
    for (const std::string& loss : losses) notes.push_back(output.name() + " cannot hold " + loss);
  }
  notes.insert(notes.end(), carried.notes().begin(), carried.notes().end());
  for (const std::string& why : {encoding.unplayable, WhySoundIsUnplayable(muxer.file())}) {
    if (output.kind() == Kind::kMp4 && !why.empty()) {
      notes.push_back("browsers and phones may not play " + output.name() + ": " + why);
    }
  }
  return notes;
}

}  // namespace

Kind NearestKind(const Video& video) {
  if (GST_VIDEO_INFO_HAS_ALPHA(&video.info())) {
    return video.contents().animation ? Kind::kWebm : Kind::kMkv;
  }
  return Kind::kMp4;
}

Notes BlurMovie(const Options& options, Video& video, Source* mask, Output& output) {
  const Contents& contents = video.contents();
  Effect effect(options, video, mask);
  Muxer muxer(output);
  std::optional<Carried> carried;
  VideoEncoder encoder(video, muxer, [&](Time time) { carried->Advance(time); });
  carried.emplace(contents, video.origin(), muxer);
  CopyFileTags(*contents.file, muxer.file(), video.origin());
  muxer.Start();

  std::atomic<Time> done = 0;
  const auto encode = [&](const GstVideoInfo& info, Ref<GstBuffer> frame) {
    done = static_cast<Time>(frame->pts);
    encoder.Add(info, std::move(frame));
  };
  effect.Run(encoder.Fields(), encode, [&] { ShowProgress(ProgressText(done, contents)); });
  encoder.Finish();
  carried->Advance(kForever);
  muxer.Finish();
  ShowProgress("");

  Notes notes = Account(output, muxer, video, encoder.encoding(), *carried);
  output.Keep();
  effect.Report(notes);
  return notes;
}

}  // namespace gaussianpsf::cli
