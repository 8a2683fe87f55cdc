#include "tools/cli/movies/fitter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "tools/cli/av/pixels.h"

namespace gaussianpsf::cli {
namespace {

double Shape(const AVFrame& picture) {
  return av_q2d(picture.sample_aspect_ratio) * picture.width / picture.height;
}

// Even, so that chroma stays in place.
std::string Side(double wanted, int most) {
  return std::to_string(wanted > most - 2 ? most : std::max(2L, 2 * std::lround(wanted / 2)));
}

bool IsFullRange(const AVFrame& picture) { return picture.color_range == AVCOL_RANGE_JPEG; }

}  // namespace

Fitter::Fitter(const AVFrame& first, ByteSpan matrix, bool with_alpha) {
  // (x, y) is shown at (a·x + c·y, b·x + d·y).
  std::array<std::int32_t, 9> numbers = {1, 0, 0, 0, 1};
  if (matrix.size() >= sizeof numbers) std::memcpy(numbers.data(), matrix.data(), sizeof numbers);
  const auto [a, b, c, d] =
      std::array{1.0 * numbers[0], 1.0 * numbers[1], 1.0 * numbers[3], 1.0 * numbers[4]};
  askew_ = std::min(std::abs(a), std::abs(b)) > 0.02 * std::hypot(a, b);
  transposed_ = !askew_ && std::abs(a) < std::abs(b);
  if (transposed_) turn_ = "transpose=cclock_flip,";
  if (!askew_ && (transposed_ ? c : a) < 0) turn_ += "hflip,";
  if (!askew_ && (transposed_ ? b : d) < 0) turn_ += "vflip,";

  Check(av_frame_copy_props(model_.get(), &first), "describe a frame");
  model_->format = SharedFormat(static_cast<AVPixelFormat>(first.format), with_alpha);
  model_->width = transposed_ ? first.height : first.width;
  model_->height = transposed_ ? first.width : first.height;
  if (transposed_) model_->sample_aspect_ratio = av_inv_q(first.sample_aspect_ratio);
  if (transposed_) SetFieldOrder(*model_, AV_FIELD_PROGRESSIVE);  // They are columns now.
  if (!turn_.empty()) model_->chroma_location = AVCHROMA_LOC_UNSPECIFIED;
}

Raw Fitter::Fit(Raw picture) {
  const AVFrame& model = *model_;
  const double wider = (transposed_ ? 1 / Shape(*picture) : Shape(*picture)) / Shape(model);
  const std::string size = std::to_string(model.width) + ":" + std::to_string(model.height);
  const std::string inner =
      Side(model.width * wider, model.width) + ":" + Side(model.height / wider, model.height);
  std::string chain =
      HasAlpha(model) || IsOpaque(*picture) ? turn_ : "premultiply=inplace=1," + turn_;
  if (inner != size) {
    chain += "scale=" + inner + ":out_range=tv,pad=" + size + ":-1:-1,";
  } else if (chain.empty() && picture->width == model.width && picture->height == model.height &&
             picture->format == model.format && IsFullRange(*picture) == IsFullRange(model) &&
             std::ranges::min(picture->linesize) >= 0) {
    return picture;
  }
  // The copy's rows run from the top down.
  return filter_.Apply(chain + "scale=" + size +
                           (IsFullRange(model) ? ":out_range=pc" : ":out_range=tv") +
                           ",format=" + Layout(model.format).name + ",copy",
                       std::move(picture));
}

}  // namespace gaussianpsf::cli
