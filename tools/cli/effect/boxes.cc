// --box: gives the element the boxes that each frame has.
#include <algorithm>
#include <utility>

#include "tools/cli/effect/stage.h"

namespace gaussianpsf::cli {
namespace {

void Append(GValue* list, const std::array<int, 4>& pixels) {
  Value box(GST_TYPE_ARRAY);
  for (const int number : pixels) {
    Value entry(G_TYPE_INT);
    g_value_set_int(entry.get(), number);
    gst_value_array_append_value(box.get(), entry.get());
  }
  gst_value_array_append_value(list, box.get());
}

class Boxes final : public Stage {
 public:
  Boxes(std::vector<Box> boxes, const Size& size) : boxes_(std::move(boxes)), size_(size) {}

  void Attach(Graph& graph) override {
    g_object_get_property(G_OBJECT(graph["blur"]), "regions", fixed_.get());
    graph.OnBuffer("combiner", [this, blur = graph["blur"]](GstPad* pad, GstBuffer* frame) {
      Show(blur, SpanOf(pad, frame), static_cast<double>(frame->offset) / GST_SECOND);
    });
  }

  void Report(Notes& notes) const override {
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (!used_[i]) {
        throw UsageError("--box " + boxes_[i].text() + ": no frame is shown at that time");
      }
    }
    // Players disagree on which side they stretch.
    if (std::lround(size_.shown_width()) != size_.width &&
        std::ranges::any_of(boxes_, &Box::has_pixels_across)) {
      notes.push_back("its pixels are not square; boxes were taken in a picture of " +
                      size_.text());
    }
  }

 private:
  void Show(GstElement* blur, const Span& shown, double stated) {
    std::vector<bool> on;
    for (const Box& box : boxes_) {
      on.push_back(box.IsOn(shown.start, shown.end) || box.IsOn(stated, stated));
    }
    if (on == std::exchange(on_, on)) return;

    Value regions(GST_TYPE_ARRAY);
    g_value_copy(fixed_.get(), regions.get());
    Append(regions.get(), {});  // With no box at all, the whole frame would be blurred.
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (!on[i]) continue;
      used_[i] = true;
      Append(regions.get(), boxes_[i].InPixels(size_));
    }
    g_object_set_property(G_OBJECT(blur), "regions", regions.get());
  }

  std::vector<Box> boxes_;
  Size size_;
  Value fixed_{GST_TYPE_ARRAY};  // The user's own `regions`.
  std::vector<bool> on_;
  std::vector<bool> used_ = std::vector<bool>(boxes_.size());
};

}  // namespace

std::unique_ptr<Stage> NewBoxes(const std::vector<Box>& boxes, const Size& size) {
  return std::make_unique<Boxes>(boxes, size);
}

}  // namespace gaussianpsf::cli
