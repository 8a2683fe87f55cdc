#include "tools/cli/movies/encoder.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "tools/cli/av/pixels.h"
#include "tools/cli/base/report.h"
#include "tools/cli/movies/marks.h"
#include "tools/cli/stream/frame.h"

namespace gaussianpsf::cli {
namespace {

// It holds the track's own times exactly, and is fine enough for those that edits and joins move.
AVRational TickFor(const AVStream& stream) {
  AVRational tick = {1, std::max(stream.time_base.den, 1)};
  if (tick.den > 1'200'000) return {1, 120'000};
  while (tick.den < 10'000) tick.den *= 10;
  return tick;
}

// Many players ignore alpha, so nothing may lie under it. The frame is planar YUVA.
void BlankTheUnseen(const Frame& frame) {
  const GstVideoInfo& info = frame.info();
  const int bytes = info.finfo->pixel_stride[0];
  const auto unseen = [&](int x, int y) {
    const std::uint8_t* alpha = frame.row(std::min(y, info.height - 1), 3) +
                                std::ptrdiff_t{bytes} * std::min(x, info.width - 1);
    return (alpha[0] | alpha[bytes - 1]) == 0;
  };
  const std::uint16_t grey = 1U << (info.finfo->depth[0] - 1);
  for (int plane = 0; plane < 3; ++plane) {
    const int step = 1 + static_cast<int>(info.finfo->w_sub[plane]);
    for (int y = 0; y < info.height; y += step) {
      std::uint8_t* sample = frame.row(y / step, plane);
      for (int x = 0; x < info.width; x += step, sample += bytes) {
        if (unseen(x, y) && unseen(x + step - 1, y + step - 1)) std::memcpy(sample, &grey, bytes);
      }
    }
  }
}

}  // namespace

VideoEncoder::VideoEncoder(Video& video, Muxer& muxer, std::function<void(Time)> before)
    : muxer_(muxer),
      before_(std::move(before)),
      encoding_(EncodingFor(video.info(), muxer.kind())) {
  const AVCodec* kind = avcodec_find_encoder_by_name(encoding_.encoder);
  if (!kind) {
    throw Failure(std::string("this system's libavcodec lacks the encoder ") + encoding_.encoder);
  }
  codec_.reset(Allocated(avcodec_alloc_context3(kind)));
  Describe(video);
  const bool h265 = kind->id == AV_CODEC_ID_HEVC;
  const std::string options = encoding_.options + (h265 ? HdrParameters(video) : "");
  const std::string what = "code " + video.size().text() + " frames with " + kind->name;
  Check(av_set_options_string(codec_.get(), options.c_str(), "=", ";"), what);
  Check(avcodec_open2(codec_.get(), nullptr, nullptr), what);

  AVStream& track = muxer.AddTrack(*video.contents().video, *codec_);
  track.avg_frame_rate = codec_->framerate;
  track.sample_aspect_ratio = codec_->sample_aspect_ratio;
  if (muxer.is_quicktime()) av_dict_set(&track.metadata, "encoder", kSignature, 0);
  if (h265 && muxer.is_quicktime()) {
    track.codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');  // As Apple needs it.
  }
  CopyMarks(video, track, muxer.kind());
  track_ = &track;
}

void VideoEncoder::Describe(const Video& video) {
  const GstVideoInfo& info = video.info();
  const AVFrame& model = video.model();
  AVCodecContext& codec = *codec_;
  codec.width = info.width;
  codec.height = info.height;
  codec.sample_aspect_ratio = {info.par_n, info.par_d};
  codec.pix_fmt = ToFFmpeg(encoding_.format);
  codec.time_base = TickFor(*video.contents().video);
  codec.framerate = {info.fps_n, info.fps_d};
  codec.thread_count = 0;
  // Some players would cut short a long last frame that is coded out of order.
  if (video.contents().animation) codec.max_b_frames = 0;
  codec.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  // What the file left open stays so.
  codec.color_primaries = model.color_primaries;
  codec.color_trc = model.color_trc;
  codec.colorspace = GST_VIDEO_INFO_IS_YUV(&info) ? model.colorspace : AVCOL_SPC_BT709;
  if (codec.colorspace == AVCOL_SPC_RGB) codec.colorspace = AVCOL_SPC_UNSPECIFIED;
  if (model.color_range != AVCOL_RANGE_UNSPECIFIED) {
    codec.color_range =
        encoding_.colour.range == GST_VIDEO_COLOR_RANGE_0_255 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  }
  codec.chroma_sample_location = model.chroma_location;
  if (encoding_.fields) {
    field_order_ = FieldOrderOf(model);
    codec.flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  }
  codec.field_order = field_order_;
  if (codec.codec_id != AV_CODEC_ID_H264 && !SideData(model, AV_FRAME_DATA_A53_CC).empty()) {
    encoding_.losses.emplace_back("closed captions");
  }
}

std::string VideoEncoder::Fields() const {
  // Spelled out, since a converter would take the usual one for the size.
  const Ref<gchar> colour(gst_video_colorimetry_to_string(&encoding_.colour));
  return std::string("format=") + gst_video_format_to_string(encoding_.format) +
         ",colorimetry=(string)" + colour.get();
}

void VideoEncoder::Add(const GstVideoInfo& info, Ref<GstBuffer> frame) {
  last_ = std::max(last_ + 1,
                   av_rescale_q(static_cast<Time>(frame->pts), kTimeBase, codec_->time_base));
  durations_[last_] = static_cast<Time>(frame->duration);
  if (GST_VIDEO_INFO_HAS_ALPHA(&info)) {
    frame.reset(gst_buffer_make_writable(frame.release()));
    BlankTheUnseen(Frame(info, frame.get(), GST_MAP_READWRITE));
  }
  const Raw picture = ToPicture(info, std::move(frame));
  picture->pts = last_;
  picture->sample_aspect_ratio = codec_->sample_aspect_ratio;
  picture->color_range = codec_->color_range;
  picture->color_primaries = codec_->color_primaries;
  picture->color_trc = codec_->color_trc;
  picture->colorspace = codec_->colorspace;
  SetFieldOrder(*picture, field_order_);
  Send(picture.get());
}

void VideoEncoder::Send(const AVFrame* picture) {
  Encode(*codec_, picture, [&](Packet packet) {
    const auto held = durations_.extract(av_rescale_q(packet->pts, kTimeBase, codec_->time_base));
    if (held) packet->duration = held.mapped();
    before_(packet->dts);
    muxer_.Write(*track_, std::move(packet));
  });
}

}  // namespace gaussianpsf::cli
