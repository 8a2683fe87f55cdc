// --mask: a side branch from a picture or a video, painted in any colour or on a transparent layer.
#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "tools/cli/base/input.h"
#include "tools/cli/effect/region_source.h"
#include "tools/cli/request/properties.h"
#include "tools/cli/stream/frame.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kNoise = 7;  // Lossy files have no pure black or white.

// Of brightness or of alpha: a frame's, and how often each has come so far.
struct Levels {
  [[nodiscard]] std::int64_t From(int level) const {
    return std::reduce(counts.begin() + level, counts.end());
  }

  // A codec's ringing and stray pixels are brighter than the paint, which is flat near the top.
  [[nodiscard]] int Brightest() const {
    int peak = 255;
    while (peak > 0 && From(peak) == 0) --peak;
    int top = peak;
    while (100 * From(top) < From(kNoise + 1)) --top;
    const int near = std::max(top * 7 / 10, kNoise + 1);
    const auto* flat = std::max_element(counts.begin() + near, counts.end());
    return 7 * *flat > From(near) ? static_cast<int>(flat - counts.begin()) : peak;
  }

  Bytes frame;
  std::array<std::int64_t, 256> counts = {};
};

// Frames of coverage, which is full where the file's paint is brightest; unless its levels are
// taken as they are.
class Paint final {
 public:
  Paint(const std::string& path, std::unique_ptr<FrameSource> source, bool as_they_are)
      : source_(std::move(source)) {
    converter_.reset(gst_video_converter_new(
        &source_->info(), &colour_,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
                          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, nullptr)));
    for (const auto all = source_->Again(); const Ref<GstBuffer> frame = all->Next();) {
      Read(frame.get());
    }
    // If the ground is clear rather than black, all that is on it is paint.
    const std::int64_t clear = alpha_.From(0) - alpha_.From(kNoise + 1);
    const std::int64_t lit = light_.From(kNoise + 1);
    if (clear > 0 && (lit == 0 || 2 * clear > light_.From(0) - lit)) chosen_ = &alpha_;
    const int paint = chosen_->Brightest();
    if (paint <= kNoise) throw Failure(path + " is dark all over, so it covers nothing");
    if (as_they_are) {
      std::iota(cover_.begin(), cover_.end(), 0);
      return;
    }
    const int full = paint >= 255 - kNoise ? 255 : paint;
    for (int level = kNoise + 1; level < 256; ++level) {
      cover_[level] = level >= full - kNoise ? 255 : (255 * level + full / 2) / full;
    }
  }

  [[nodiscard]] const GstVideoInfo& info() const { return grey_; }
  [[nodiscard]] bool still() const { return source_->still(); }
  [[nodiscard]] Size size() const { return source_->size(); }
  // Whether, up to this time, it has covered anything; or inverted, has left anything.
  [[nodiscard]] bool Selects(bool inverted, double until) const {
    return since_[inverted] <= until;
  }

  Ref<GstBuffer> Next() {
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
    const auto [least, most] = std::ranges::minmax(chosen_->frame);
    const double time = static_cast<double>(frame->pts) / GST_SECOND;
    if (cover_[most] > 0) since_[0] = std::min(since_[0], time);
    if (cover_[least] < 255) since_[1] = std::min(since_[1], time);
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
      for (Levels* levels : {&light_, &alpha_}) ++levels->counts[levels->frame[i]];
    }
  }

  std::unique_ptr<FrameSource> source_;
  GstVideoInfo grey_ = InFormat(GST_VIDEO_FORMAT_GRAY8);
  GstVideoInfo colour_ = InFormat(GST_VIDEO_FORMAT_BGRA);
  Owned<GstVideoConverter, gst_video_converter_free> converter_;
  Levels light_;
  Levels alpha_;
  const Levels* chosen_ = &light_;
  std::array<std::uint8_t, 256> cover_ = {};
  std::array<double, 2> since_ = {INFINITY, INFINITY};
};

class MaskFile final : public RegionSource {
 public:
  MaskFile(const Options& options, const Opener& open, const Size& size)
      : path_(options.mask.value()),
        paint_(path_, open(), options.Enables("vary") && MayVary(options.properties)),
        size_(size) {}

  [[nodiscard]] std::string Describe() const override {
    return Feeder("mask") + " ! combiner.mask_0";
  }

  void Attach(Pipeline& pipeline) override {
    g_object_get(pipeline["blur"], "invert", &inverted_, nullptr);
    pipeline.Feed("mask", paint_.info(), [this] { return paint_.Next(); });
    pipeline.OnBuffer("mask",
                      [this](GstPad* pad, GstBuffer* frame) { mask_ = TimeSpanOf(pad, frame); });
    pipeline.OnBuffer("combiner",
                      [this](GstPad* pad, GstBuffer* frame) { in_ = TimeSpanOf(pad, frame); });
  }

  void Report(Notes& notes) const override {
    if (!paint_.Selects(inverted_, in_.start)) throw Failure(path_ + " covers nothing of IN");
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
  gboolean inverted_ = FALSE;
  TimeSpan mask_;  // The last frame of each.
  TimeSpan in_;
};

}  // namespace

std::unique_ptr<RegionSource> NewMask(const Options& options, const Opener& open,
                                      const Size& size) {
  return std::make_unique<MaskFile>(options, open, size);
}

}  // namespace gaussianpsf::cli
