// --box: gives the element the boxes that each frame has.
#include <algorithm>
#include <utility>

#include "plugin/metas/detections.h"
#include "tools/cli/effect/region_source.h"

namespace gaussianpsf::cli {
namespace {

using Pixels = std::array<int, 4>;

void AddRectangles(GstBuffer* frame, const std::vector<Pixels>& boxes) {
  for (const auto& [x, y, width, height] : boxes) {
    AddDetection(frame, {.box = Box::Of({{x, x + width}, {y, y + height}}), .exact = true});
  }
}

void Append(GValue* list, const Pixels& pixels) {
  Value box(GST_TYPE_ARRAY);
  for (const int number : pixels) {
    Value entry(G_TYPE_INT);
    g_value_set_int(entry.get(), number);
    gst_value_array_append_value(box.get(), entry.get());
  }
  gst_value_array_append_value(list, box.get());
}

class Boxes final : public RegionSource {
 public:
  Boxes(const Options& options, const FrameSource& in)
      : boxes_(options.boxes),
        size_(in.size()),
        panorama_(in.panorama()),
        exact_(BoxesAreExact(options)) {}

  void Attach(Pipeline& pipeline) override {
    g_object_get_property(G_OBJECT(pipeline["blur"]), "regions", fixed_.get());
    pipeline.OnBuffer("combiner", [this, blur = pipeline["blur"]](GstPad* pad, GstBuffer* frame) {
      const std::vector<Pixels> on =
          On(TimeSpanOf(pad, frame), static_cast<double>(frame->offset) / GST_SECOND);
      exact_ ? AddRectangles(frame, on) : Show(blur, on);
    });
  }

  void Report(Notes& notes) const override {
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (!used_[i]) throw boxes_[i].NoFrame();
    }
    // Players disagree on which side they stretch.
    if (std::lround(size_.shown_width()) != size_.width &&
        std::ranges::any_of(boxes_, &BoxOption::has_pixels_across)) {
      notes.push_back("its pixels are not square; boxes were taken in a picture of " +
                      size_.text());
    }
  }

 private:
  std::vector<Pixels> On(const TimeSpan& shown, double stated) {
    std::vector<Pixels> on;
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (!boxes_[i].IsOn(shown.start, shown.end) && !boxes_[i].IsOn(stated, stated)) continue;
      used_[i] = true;
      const auto [x, y, width, height] = on.emplace_back(boxes_[i].InPixels(size_));
      if (panorama_) on.push_back({x + ToTwin(x, width, size_.width), y, width, height});
    }
    return on;
  }

  void Show(GstElement* blur, const std::vector<Pixels>& on) {
    if (on == std::exchange(shown_, on)) return;
    Value regions(GST_TYPE_ARRAY);
    g_value_copy(fixed_.get(), regions.get());
    Append(regions.get(), {});  // With no box at all, the whole frame would be blurred.
    Regions shown{.frame = {{0, size_.width}, {0, size_.height}}};
    g_object_get(blur, "feather", &shown.feather, nullptr);
    for (const Pixels& box : on) {
      const auto [x, y, width, height] = box;
      // The filter would warn of a panorama's twin that is out of sight.
      if (shown.Reach(Box::Of({{x, x + width}, {y, y + height}})).empty()) continue;
      Append(regions.get(), box);
    }
    g_object_set_property(G_OBJECT(blur), "regions", regions.get());
  }

  std::vector<BoxOption> boxes_;
  Size size_;
  bool panorama_;
  bool exact_;
  Value fixed_{GST_TYPE_ARRAY};  // The user's own `regions`.
  std::optional<std::vector<Pixels>> shown_;
  std::vector<bool> used_ = std::vector<bool>(boxes_.size());
};

}  // namespace

std::unique_ptr<RegionSource> NewBoxes(const Options& options, const FrameSource& in) {
  return std::make_unique<Boxes>(options, in);
}

}  // namespace gaussianpsf::cli
