#include "tools/cli/movies/video.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/pixels.h"

namespace gaussianpsf::cli {
namespace {

// Nothing, unless it turns by right angles.
std::optional<GstVideoOrientationMethod> TurnOf(ByteSpan display_matrix) {
  // (x, y) is shown at (a·x + c·y, b·x + d·y).
  std::array<std::int32_t, 9> matrix = {1, 0, 0, 0, 1};
  if (display_matrix.size() >= sizeof matrix) {
    std::memcpy(matrix.data(), display_matrix.data(), sizeof matrix);
  }
  const auto [a, b, c, d] =
      std::array<double, 4>{1.0 * matrix[0], 1.0 * matrix[1], 1.0 * matrix[3], 1.0 * matrix[4]};
  if (std::min(std::abs(a), std::abs(b)) > 0.02 * std::hypot(a, b)) return {};
  if (std::abs(a) >= std::abs(b)) {
    if (a >= 0) return d >= 0 ? GST_VIDEO_ORIENTATION_IDENTITY : GST_VIDEO_ORIENTATION_VERT;
    return d >= 0 ? GST_VIDEO_ORIENTATION_HORIZ : GST_VIDEO_ORIENTATION_180;
  }
  if (b > 0) return c > 0 ? GST_VIDEO_ORIENTATION_UL_LR : GST_VIDEO_ORIENTATION_90R;
  return c > 0 ? GST_VIDEO_ORIENTATION_90L : GST_VIDEO_ORIENTATION_UR_LL;
}

// Not the codec's own rate, which may be that of its clock.
AVRational RateOf(const AVStream& stream) {
  const auto is_likely = [](AVRational rate) {
    return rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 480;
  };
  const AVRational mean = stream.avg_frame_rate;
  const AVRational usual = stream.r_frame_rate;
  // Frames may have been dropped; but twice the mean is the rate of fields.
  const double ratio = av_q2d(usual) / av_q2d(mean);
  if (is_likely(usual) && (!is_likely(mean) || (ratio > 0.95 && ratio < 1.9))) return usual;
  return is_likely(mean) ? mean : AVRational{30, 1};
}

Time OriginOf(const Contents& contents, Time first_frame) {
  // An MP4 is shown from its own 0, unless it is a piece of a long stream.
  if (contents.file.Is("mov") && first_frame < 10 * kSecond) return std::min<Time>(first_frame, 0);
  Time origin = first_frame;
  for (const AVStream* stream : contents.others) {
    if (contents.file.is_broadcast() || TypeOf(*stream) != AVMEDIA_TYPE_AUDIO ||
        stream->start_time == AV_NOPTS_VALUE) {
      continue;
    }
    origin = std::min(origin, std::max<Time>(0, ToTime(stream->start_time, stream->time_base)));
  }
  return origin;
}

// Nearly every animation has alpha, and few use it.
bool ShowsAlpha(const Contents& contents, const AVFrame& first) {
  if (!contents.animation) return HasAlpha(first);
  const std::unique_ptr<Decoder> decoder = NewDecoder(contents, *contents.video);
  while (const Raw picture = decoder->Next()) {
    if (!IsOpaque(*picture)) return true;
  }
  return false;
}

}  // namespace

Video::Video(Contents contents)
    : contents_(std::move(contents)), decoder_(NewDecoder(contents_, *contents_.video)) {
  const std::string& path = contents_.file.path();
  if (!decoder_) {
    throw Failure(path + ": this system's libavcodec cannot decode " +
                  CodecName(*contents_.video->codecpar));
  }
  next_ = Decode();
  if (!next_) throw Damaged(path, "it has no frames");
  if (next_->pts == kNoTime) next_->pts = 0;
  origin_ = OriginOf(contents_, next_->pts);
  Describe(*next_);
}

void Video::Describe(const AVFrame& first) {
  Check(av_frame_copy_props(model_.get(), &first), "describe a frame");
  model_->width = first.width;
  model_->height = first.height;
  model_->format =
      SharedFormat(static_cast<AVPixelFormat>(first.format), ShowsAlpha(contents_, first));
  info_ = InfoFor(*model_);
  const AVRational rate = RateOf(*contents_.video);
  info_.fps_n = rate.num;
  info_.fps_d = rate.den;
  last_duration_ = ToTime(1, av_inv_q(rate));

  const ByteSpan matrix = SideData(*contents_.video, AV_PKT_DATA_DISPLAYMATRIX);
  const auto turn = TurnOf(matrix.empty() ? SideData(first, AV_FRAME_DATA_DISPLAYMATRIX) : matrix);
  if (!turn) left_out_.insert("its rotation, which is not by right angles");
  turn_ = turn.value_or(turn_);
}

void Video::ApplyCrop(AVFrame& picture) const {
  const Crop& crop = contents_.crop;
  const AVCodecParameters& stated = *contents_.video->codecpar;
  if (crop.empty() || picture.width != stated.width || picture.height != stated.height) return;
  picture.crop_left = crop.left;
  picture.crop_top = crop.top;
  picture.crop_right = crop.right;
  picture.crop_bottom = crop.bottom;
  if (av_frame_apply_cropping(&picture, AV_FRAME_CROP_UNALIGNED) < 0) {
    throw Damaged(contents_.file.path(), "its crop leaves no pixel");
  }
  if (crop.shape > 0) {
    picture.sample_aspect_ratio = av_d2q(crop.shape * picture.height / picture.width, 1000);
  }
}

Raw Video::Decode() {
  Raw picture = decoder_->Next();
  if (!picture) return nullptr;
  StateRange(*picture);
  AVRational& shape = picture->sample_aspect_ratio;
  shape = av_guess_sample_aspect_ratio(nullptr, contents_.video, picture.get());
  if (shape.num <= 0) shape = {1, 1};
  ApplyCrop(*picture);
  if (!SideData(*picture, AV_FRAME_DATA_DYNAMIC_HDR_PLUS).empty()) left_out_.insert("its HDR10+");
  if (!SideData(*picture, AV_FRAME_DATA_DOVI_RPU_BUFFER).empty() ||
      !SideData(*contents_.video, AV_PKT_DATA_DOVI_CONF).empty()) {
    left_out_.insert("its Dolby Vision");
  }
  return picture;
}

// A frame is on the screen until the next, whatever its own duration says, and boxes and masks must
// know. So one is always decoded ahead.
Ref<GstBuffer> Video::Next() {
  if (!next_) return nullptr;
  const Raw picture = fitter_.Fit(std::exchange(next_, Decode()));
  Time duration = DurationOf(*picture) > kMillisecond ? DurationOf(*picture) : last_duration_;
  if (next_) {
    // Bare streams have no times. After one that is out of order, half steps catch up again.
    if (next_->pts == kNoTime) next_->pts = picture->pts + duration;
    if (next_->pts <= picture->pts) {
      next_->pts = picture->pts + std::max(duration / 2, kMillisecond);
    }
    duration = next_->pts - picture->pts;
  }
  last_duration_ = duration;
  Ref<GstBuffer> frame = ToBuffer(info_, *picture);
  frame->pts = picture->pts - origin_;
  frame->duration = duration;
  return frame;
}

}  // namespace gaussianpsf::cli
