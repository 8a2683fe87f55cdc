#include "tools/cli/movies/movie.h"

#include <optional>

#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/encoder.h"
#include "tools/cli/movies/proof.h"
#include "tools/cli/movies/tags.h"

namespace gaussianpsf::cli {

FileKind NearestKind(const Video& video) {
  if (GST_VIDEO_INFO_HAS_ALPHA(&video.info())) {
    return video.contents().animation ? FileKind::kWebm : FileKind::kMkv;
  }
  return FileKind::kMp4;
}

Notes BlurMovie(const Options& options, Video& video, const Opener& mask, Output& output) {
  Contents& contents = video.contents();
  const bool flattens = output.kind() == FileKind::kMp4 && GST_VIDEO_INFO_HAS_ALPHA(&video.info());
  if (flattens) video.DropAlpha();
  Muxer muxer(output, contents.left_out);
  std::optional<Carried> carried;
  VideoEncoder encoder(video, muxer, [&](Time time) { carried->Advance(time); });
  carried.emplace(contents, muxer);
  CopyFileTags(contents, muxer.file());
  muxer.Start();

  const auto encode = [&](const GstVideoInfo& info, GstBuffer* frame) {
    encoder.Add(info, Ref<GstBuffer>(gst_buffer_ref(frame)));
  };
  const Notes last = RunEffect(options, video, mask, {encode, encoder.Fields()});
  encoder.Finish();
  carried->Advance(kForever);
  muxer.Finish();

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
