#include "tools/cli/movies/muxer.h"

#include <algorithm>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/tags.h"

namespace gaussianpsf::cli {

Muxer::Muxer(const Output& output, std::set<std::string>& left_out)
    : output_(output), left_out_(left_out) {
  const std::string url = "file:" + output.partial();
  AVFormatContext* file = nullptr;
  Check(avformat_alloc_output_context2(
            &file, av_guess_format(nullptr, UsualExtension(kind()), nullptr), nullptr, url.c_str()),
        "write " + output.name());
  file_.reset(file);
  Check(avio_open(&file->pb, url.c_str(), AVIO_FLAG_WRITE), "write " + output.name());
  bytes_.reset(file->pb);
  file->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;  // For the marks of 360° and 3-D.
  file->max_interleave_delta = AV_TIME_BASE;
  // Or every track would be moved for the sake of one that starts early.
  av_opt_set(file, "avoid_negative_ts", "disabled", 0);
  av_dict_set(&file->metadata, "encoding_tool", kSignature, 0);
}

AVStream& Muxer::AddTrack(const AVStream& from) {
  AVStream& track = *Allocated(avformat_new_stream(file_.get(), nullptr));
  track.time_base = from.time_base;
  track.disposition = from.disposition;
  CopyTrackTags(from, track, kind(), left_out_);
  last_times_.push_back(INT64_MIN);
  return track;
}

AVStream& Muxer::AddTrack(const AVStream& from, const AVCodecContext& encoder) {
  AVStream& track = AddTrack(from);
  Check(avcodec_parameters_from_context(track.codecpar, &encoder), "write " + output_.name());
  track.time_base = encoder.time_base;
  return track;
}

void Muxer::Start() {
  const auto set = [&](const char* name, const char* value) {
    av_opt_set(file_->priv_data, name, value, 0);
  };
  set("movflags", "+faststart+prefer_icc");
  set("movie_timescale", "120000");  // Edits then fit all the usual rates.
  const auto is_default = [](auto* track) { return track->disposition & AV_DISPOSITION_DEFAULT; };
  set("default_mode",
      std::ranges::any_of(Streams(*file_), is_default) ? "passthrough" : "infer_no_subs");
  Check(avformat_write_header(file_.get(), nullptr), "write " + output_.name());
}

void Muxer::Write(const AVStream& track, Packet packet) {
  packet->stream_index = track.index;
  packet->flags &= AV_PKT_FLAG_KEY;
  if (packet->dts == kNoTime) packet->dts = packet->pts;
  const AVCodecParameters& codec = *track.codecpar;
  if (kMatroskaNeedsDelay && !is_quicktime() && codec.codec_id == AV_CODEC_ID_OPUS) {
    packet->dts = packet->pts += ToTime(codec.initial_padding, {1, codec.sample_rate});
  }
  av_packet_rescale_ts(packet.get(), kTimeBase, track.time_base);
  std::int64_t& last = last_times_[track.index];
  last = packet->dts = std::max(packet->dts, last + (is_quicktime() ? 1 : 0));
  packet->pts = std::max(packet->pts, packet->dts);
  const int status = av_interleaved_write_frame(file_.get(), packet.get());
  if (status == AVERROR_INVALIDDATA) {
    throw Failure("cannot write " + output_.name() + ": a track of the input is damaged");
  }
  Check(status, "write " + output_.name());
}

void Muxer::Finish() {
  Check(av_write_trailer(file_.get()), "write " + output_.name());
  Check(avio_close(bytes_.release()), "write " + output_.name());
}

}  // namespace gaussianpsf::cli
