#include "tools/cli/movies/fitter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gaussianpsf::cli {
namespace {

double Shape(const AVFrame& picture) {
  return av_q2d(picture.sample_aspect_ratio) * picture.width / picture.height;
}

// Even, so that chroma stays in place.
int Side(double wanted, int most) {
  return wanted > most - 2
             ? most
             : std::min(most, 2 * std::max(1, static_cast<int>(std::lround(wanted / 2))));
}

}  // namespace

Raw Fitter::Convert(const AVFrame& picture, int width, int height) {
  const auto format = static_cast<AVPixelFormat>(model_.format);
  const std::array wanted = {picture.width,  picture.height,
                             picture.format, picture.color_range == AVCOL_RANGE_JPEG ? 1 : 0,
                             width,          height,
                             model_.format,  model_.color_range == AVCOL_RANGE_JPEG ? 1 : 0};
  if (std::exchange(settings_, wanted) != wanted) {
    // It must know the ranges from the start, or it may choose a plain copy.
    constexpr std::array kNames = {"srcw", "srch", "src_format", "src_range",
                                   "dstw", "dsth", "dst_format", "dst_range"};
    scaler_.reset(Allocated(sws_alloc_context()));
    for (std::size_t i = 0; i < kNames.size(); ++i) {
      av_opt_set_int(scaler_.get(), kNames[i], wanted[i], 0);
    }
    av_opt_set(scaler_.get(), "sws_flags", "bicubic+accurate_rnd+full_chroma_int", 0);
    Check(sws_init_context(scaler_.get(), nullptr, nullptr), "convert frames of this format");
  }
  constexpr int kUnchanged = 1 << 16;
  sws_setColorspaceDetails(scaler_.get(), sws_getCoefficients(picture.colorspace),
                           picture.color_range == AVCOL_RANGE_JPEG,
                           sws_getCoefficients(model_.colorspace),
                           model_.color_range == AVCOL_RANGE_JPEG, 0, kUnchanged, kUnchanged);
  Raw result = NewPicture(width, height, format);
  Check(sws_scale(scaler_.get(), picture.data, picture.linesize, 0, picture.height, result->data,
                  result->linesize),
        "convert a frame");
  return result;
}

Raw Fitter::Fit(Raw picture) {
  const bool same_size = picture->width == model_.width && picture->height == model_.height;
  const bool same_range =
      (picture->color_range == AVCOL_RANGE_JPEG) == (model_.color_range == AVCOL_RANGE_JPEG);
  const bool top_down = std::ranges::min(picture->linesize) >= 0;
  if (same_size && same_range && top_down && picture->format == model_.format) return picture;

  const double wider = same_size ? 1 : Shape(*picture) / Shape(model_);
  Raw fitted = Convert(*picture, Side(model_.width * wider, model_.width),
                       Side(model_.height / wider, model_.height));
  if (fitted->width < model_.width || fitted->height < model_.height) {
    Raw canvas = NewPicture(model_.width, model_.height, static_cast<AVPixelFormat>(model_.format));
    std::array<std::ptrdiff_t, 4> strides = {};
    std::copy_n(canvas->linesize, 4, strides.begin());
    av_image_fill_black(canvas->data, strides.data(), static_cast<AVPixelFormat>(model_.format),
                        model_.color_range, model_.width, model_.height);
    const Raw middle(Allocated(av_frame_clone(canvas.get())));
    middle->crop_left = (model_.width - fitted->width) / 2 & ~1;
    middle->crop_top = (model_.height - fitted->height) / 2 & ~1;
    Check(av_frame_apply_cropping(middle.get(), AV_FRAME_CROP_UNALIGNED), "fit a frame");
    Check(av_frame_copy(middle.get(), fitted.get()), "fit a frame");
    fitted = std::move(canvas);
  }
  Check(av_frame_copy_props(fitted.get(), picture.get()), "fit a frame");
  return fitted;
}

}  // namespace gaussianpsf::cli
