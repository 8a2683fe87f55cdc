#include "tools/cli/movies/video.h"

#include <algorithm>
#include <utility>

#include "tools/cli/av/pixels.h"
#include "tools/cli/base/report.h"
#include "tools/cli/movies/captions.h"
#include "tools/cli/movies/marks.h"

namespace gaussianpsf::cli {
namespace {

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
  // Others from their first packet, though it be sound, or a picture that cannot be decoded.
  Time origin = first_frame;
  const auto count = [&](const AVStream& stream) {
    const Time start = ToTime(stream.start_time, stream.time_base);
    // Before 0 is a codec's delay, unless a broadcast's clock is about to wrap.
    const Time least = contents.file.is_broadcast() ? -kForever : 0;
    if (start != kNoTime) origin = std::min(origin, std::max(least, start));
  };
  if (!contents.file.Is("mov")) count(*contents.video);
  for (const AVStream* stream : contents.others) {
    if (TypeOf(*stream) == AVMEDIA_TYPE_AUDIO) count(*stream);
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

std::string WhyCaptionsAreWithheld(const Contents& contents) {
  Captions captions;
  const std::unique_ptr<Decoder> decoder = NewDecoder(contents, *contents.video);
  while (const Raw picture = decoder->Next()) {
    captions.Add(SideData(*picture, AV_FRAME_DATA_A53_CC));
  }
  return captions.WhyWithheld();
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
  time_ = next_->pts;
  contents_.origin = OriginOf(contents_, time_);
  Describe(ShowsAlpha(contents_, *next_));
}

bool Video::panorama() const { return GoesAllRound(*this); }

std::unique_ptr<FrameSource> Video::Again() const {
  auto again = std::make_unique<Video>(Survey(contents_.file.path()));
  again->Describe(HasAlpha(model()));
  return again;
}

void Video::Describe(bool with_alpha) {
  const ByteSpan matrix = SideData(*contents_.video, AV_PKT_DATA_DISPLAYMATRIX);
  fitter_ = std::make_unique<Fitter>(
      *next_, matrix.empty() ? SideData(*next_, AV_FRAME_DATA_DISPLAYMATRIX) : matrix, with_alpha);
  if (fitter_->askew()) contents_.left_out.insert("its rotation, which is not by right angles");
  info_ = InfoFor(model());
  const AVRational rate = RateOf(*contents_.video);
  info_.fps_n = rate.num;
  info_.fps_d = rate.den;
  last_duration_ = ToTime(1, av_inv_q(rate));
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
  const auto has = [&](AVFrameSideDataType type) { return !SideData(*picture, type).empty(); };
  std::set<std::string>& left_out = contents_.left_out;
  if (has(AV_FRAME_DATA_DYNAMIC_HDR_PLUS)) left_out.insert("its HDR10+");
  if (has(AV_FRAME_DATA_DOVI_RPU_BUFFER) ||
      !SideData(*contents_.video, AV_PKT_DATA_DOVI_CONF).empty()) {
    left_out.insert("its Dolby Vision");
  }
  if (AVFrameSideData* captions = av_frame_get_side_data(picture.get(), AV_FRAME_DATA_A53_CC)) {
    BlankPadding({captions->data, captions->size});
    if (!captions_withheld_) captions_withheld_ = WhyCaptionsAreWithheld(contents_);
  }
  if (captions_withheld_ && !captions_withheld_->empty()) {
    av_frame_remove_side_data(picture.get(), AV_FRAME_DATA_A53_CC);
    left_out.insert("its track of closed captions, since " + *captions_withheld_);
  }
  return picture;
}

// A frame is on the screen until the next, whatever its own duration says, and boxes and masks must
// know. So one is always decoded ahead.
Ref<GstBuffer> Video::Next() {
  if (!next_) return nullptr;
  const Raw picture = fitter_->Fit(std::exchange(next_, Decode()));
  const Time duration = DurationOf(*picture) > kMillisecond ? DurationOf(*picture) : last_duration_;
  if (next_ && next_->pts == kNoTime) next_->pts = time_ + duration;  // Bare streams have none.
  last_duration_ = next_ ? std::max(next_->pts - time_, kMillisecond) : duration;
  Ref<GstBuffer> frame = ToBuffer(info_, *picture);
  frame->offset = std::max<Time>(picture->pts - contents_.origin, 0);
  frame->pts = std::exchange(time_, time_ + last_duration_) - contents_.origin;
  frame->duration = last_duration_;
  return frame;
}

}  // namespace gaussianpsf::cli
