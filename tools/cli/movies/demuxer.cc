#include "tools/cli/movies/demuxer.h"

#include <utility>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {
namespace {

const AVInputFormat* Recognize(const std::string& path, AVIOContext* bytes) {
  const AVInputFormat* format = nullptr;
  // With no name, so that only the contents count.
  av_probe_input_buffer2(bytes, &format, "", nullptr, 0, 0);
  const std::string name = format ? format->name : "";
  if (Input(path).Has(0, "#EXTM3U") ||
      av_match_name(name.c_str(), "concat,dash,hls,imf,sdp,vobsub")) {
    throw Failure(path + ": a playlist, not a video");
  }
  if (!format || name == "tty") {
    throw Failure(path + ": not a picture or a video of any known type");
  }
  if (name == "jpeg_pipe") return av_find_input_format("mjpeg");
  if (name == "ico" || (name.ends_with("_pipe") && name != "webp_pipe")) {
    throw Failure(path + ": cannot read this kind of picture (" + name.substr(0, name.find('_')) +
                  "); convert it to PNG first");
  }
  return format;
}

}  // namespace

Demuxer::Demuxer(std::string path, std::int64_t probe_bytes) : path_(std::move(path)) {
  AVIOContext* bytes = nullptr;
  Check(avio_open(&bytes, ("file:" + path_).c_str(), AVIO_FLAG_READ), "read " + path_);
  bytes_.reset(bytes);
  const AVInputFormat* format = Recognize(path_, bytes);

  AVFormatContext* file = Allocated(avformat_alloc_context());
  file->pb = bytes;
  // These two skip what is damaged, and say so only in their log.
  if (av_match_name(format->name, "asf,ogg")) file->opaque = complaints_.get();
  av_opt_set(file, "protocol_whitelist", "none", 0);  // For whatever it would open besides.
  if (probe_bytes > 0) {
    file->probesize = probe_bytes;
    file->max_analyze_duration = INT64_MAX / 4;
  }
  AVDictionary* options = nullptr;
  Input input(path_);
  edits_ = ReadEdits(input);
  if (!edits_.empty()) av_dict_set(&options, "ignore_editlist", "1", 0);
  av_dict_set(&options, "export_xmp", "1", 0);  // To say if it has a location.
  int status = avformat_open_input(&file, "", format, &options);
  av_dict_free(&options);
  file_.reset(file);
  if (status < 0) throw Damaged(path_, ErrorText(status));
  for (const AVStream* track : Streams(*file)) {
    input.RequireRoomFor(track->codecpar->width, track->codecpar->height);
  }
  std::vector<AVDictionary*> limits(file->nb_streams);  // Probing decodes.
  for (AVDictionary*& limit : limits) av_dict_set_int(&limit, "max_pixels", MostPixels(input), 0);
  status = avformat_find_stream_info(file, limits.data());
  for (AVDictionary*& limit : limits) av_dict_free(&limit);
  if (status < 0) throw Damaged(path_, ErrorText(status));
}

Packet Demuxer::Read() {
  Packet packet = NewPacket();
  int status = 0;
  do {
    status = av_read_frame(file_.get(), packet.get());
  } while (status == AVERROR(EAGAIN));
  Check(bytes_->error, "read " + path_);
  if (const std::string complaint = complaints_->Take(); !complaint.empty()) {
    throw Damaged(path_, complaint);
  }
  if (status == AVERROR_EOF) return nullptr;
  if (status < 0) throw Damaged(path_, ErrorText(status));
  return packet;
}

}  // namespace gaussianpsf::cli
