// --mask: a side branch from a picture or a video, painted in any colour or on a transparent layer.
#include <algorithm>
#include <array>
#include <tuple>

#include "tools/cli/base/input.h"
#include "tools/cli/effect/frame.h"
#include "tools/cli/effect/stage.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kNoise = 7;  // Lossy files have no pure black or white.

// Of brightness or of alpha: a frame's, and their range in all so far.
struct Levels {
  void Measure(std::size_t width) {
    least = std::min(least, std::ranges::min(frame));
    peak = std::max(peak, std::ranges::max(frame));
    for (std::size_t i = 0; i + 2 * width + 2 < frame.size(); ++i) {
      std::uint8_t low = frame[i];
      for (int n = 1; n < 9 && low > broad_peak; ++n) {
        low = std::min(low, frame[i + n / 3 * width + n % 3]);
      }
      broad_peak = std::max(broad_peak, low);
    }
  }

  Bytes frame;
  std::uint8_t least = 255;
  std::uint8_t peak = 0;
  std::uint8_t broad_peak = 0;  // Of 3×3 pixels, which a codec's ringing does not reach.
};

// Frames of coverage, which is full where the file's paint is brightest.
class Paint final : public Source {
 public:
  explicit Paint(const Opener& open) : source_(open()) {
    converter_.reset(gst_video_converter_new(&source_->info(), &colour_, nullptr));
    Measure(*open());
    const int paint = chosen_->broad_peak > kNoise ? chosen_->broad_peak : chosen_->peak;
    const int full = paint >= 255 - kNoise ? 255 : paint;
    for (int level = kNoise + 1; level < 256; ++level) {
      cover_[level] = level >= full - kNoise ? 255 : (255 * level + full / 2) / full;
    }
  }

  [[nodiscard]] const GstVideoInfo& info() const override { return grey_; }
  [[nodiscard]] bool still() const override { return source_->still(); }
  [[nodiscard]] bool covers_nothing() const { return cover_[chosen_->peak] == 0; }
  [[nodiscard]] bool covers_all() const { return cover_[chosen_->least] == 255; }

  Ref<GstBuffer> Next() override {
    const Ref<GstBuffer> frame = source_->Next();
    if (!frame) return nullptr;
    Read(frame.get());
    Ref<GstBuffer> result(gst_buffer_new_allocate(nullptr, grey_.size, nullptr));
    gst_buffer_copy_into(result.get(), frame.get(), GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
    const Frame grey(grey_, result.get(), GST_MAP_WRITE);
    const std::uint8_t* row = chosen_->frame.data();
    for (int y = 0; y < grey_.height; ++y, row += grey_.width) {
      std::transform(row, row + grey_.width, grey.row(y), [&](int level) { return cover_[level]; });
    }
    return result;
  }

 private:
  [[nodiscard]] GstVideoInfo InFormat(GstVideoFormat format) const {
    const GstVideoInfo& own = source_->info();
    GstVideoInfo to;
    gst_video_info_set_interlaced_format(&to, format, own.interlace_mode, own.width, own.height);
    std::tie(to.fps_n, to.fps_d, to.par_n, to.par_d) =
        std::tie(own.fps_n, own.fps_d, own.par_n, own.par_d);
    return to;
  }

  void Read(GstBuffer* frame) {
    const Ref<GstBuffer> converted(gst_buffer_new_allocate(nullptr, colour_.size, nullptr));
    Frame bgra(colour_, converted.get(), GST_MAP_READWRITE);
    gst_video_converter_frame(converter_.get(), Frame(source_->info(), frame, GST_MAP_READ).get(),
                              bgra.get());
    for (Levels* levels : {&light_, &alpha_}) levels->frame.resize(colour_.size / 4);
    const std::uint8_t* pixel = bgra.row(0);
    for (std::size_t i = 0; i < colour_.size / 4; ++i, pixel += 4) {
      light_.frame[i] = (std::max({pixel[0], pixel[1], pixel[2]}) * pixel[3] + 127) / 255;
      alpha_.frame[i] = pixel[3];
    }
  }

  // If the ground is clear rather than black, all that is on it is paint.
  void Measure(Source& all) {
    std::int64_t clear_over_black = 0;
    while (const Ref<GstBuffer> frame = all.Next()) {
      Read(frame.get());
      for (Levels* levels : {&light_, &alpha_}) levels->Measure(grey_.width);
      const bool settled = light_.broad_peak >= 255 - kNoise && light_.least <= kNoise;
      if (settled && !GST_VIDEO_INFO_HAS_ALPHA(&all.info())) return;
      for (std::size_t i = 0; i < light_.frame.size(); ++i) {
        if (light_.frame[i] <= kNoise) clear_over_black += alpha_.frame[i] < 128 ? 1 : -1;
      }
    }
    if (alpha_.least <= kNoise && (clear_over_black > 0 || light_.peak <= kNoise)) {
      chosen_ = &alpha_;
    }
  }

  std::unique_ptr<Source> source_;
  GstVideoInfo grey_ = InFormat(GST_VIDEO_FORMAT_GRAY8);
  GstVideoInfo colour_ = InFormat(GST_VIDEO_FORMAT_BGRA);
  Owned<GstVideoConverter, gst_video_converter_free> converter_;
  Levels light_;
  Levels alpha_;
  const Levels* chosen_ = &light_;
  std::array<std::uint8_t, 256> cover_ = {};
};

class Mask final : public Stage {
 public:
  Mask(std::string path, const Opener& open, const Size& size)
      : path_(std::move(path)), paint_(open), size_(size) {}

  [[nodiscard]] std::string Describe() const override {
    return Feeder("mask") + " ! combiner.mask_0";
  }

  void Attach(Graph& graph) override {
    gboolean invert = FALSE;
    g_object_get(graph["blur"], "invert", &invert, nullptr);
    if (paint_.covers_nothing()) throw Failure(path_ + " has no paint, so it covers nothing");
    if (invert && paint_.covers_all()) {
      throw Failure(path_ + " is painted all over, so with invert=true it covers nothing");
    }
    graph.Feed("mask", paint_);
    graph.OnBuffer("mask", [this](GstPad* pad, GstBuffer* frame) { mask_ = SpanOf(pad, frame); });
    graph.OnBuffer("combiner", [this](GstPad* pad, GstBuffer* frame) { in_ = SpanOf(pad, frame); });
  }

  void Report(Notes& notes) const override {
    const Size own = paint_.size();
    if (std::abs(own.shown_width() * size_.height / size_.shown_width() / own.height - 1) > 0.05) {
      notes.push_back(path_ + " has another shape than the picture, and was stretched to fit");
    }
    if (!paint_.still() && mask_.end + 1 < in_.start) {  // The combiner's max-age.
      notes.push_back(path_ + " ends at " + ClockText(mask_.end) +
                      "; from a second later, whole frames are blurred");
    }
  }

 private:
  std::string path_;
  Paint paint_;
  Size size_;  // Of the picture.
  Span mask_;  // The last frame of each.
  Span in_;
};

}  // namespace

std::unique_ptr<Stage> NewMask(const std::string& path, const Opener& open, const Size& size) {
  return std::make_unique<Mask>(path, open, size);
}

}  // namespace gaussianpsf::cli
