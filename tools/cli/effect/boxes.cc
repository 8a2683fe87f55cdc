#include "tools/cli/effect/boxes.h"

#include <algorithm>
#include <utility>

#include "tools/cli/base/report.h"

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

}  // namespace

Boxes::Boxes(std::vector<Box> boxes, const Size& size)
    : boxes_(std::move(boxes)), size_(size), used_(boxes_.size()) {}

void Boxes::Attach(Graph& graph) {
  GstElement* blur = graph["blur"];
  g_object_get_property(G_OBJECT(blur), "regions", fixed_.get());
  graph.OnBuffer("combiner", [this, blur](GstPad* pad, Ref<GstBuffer>& frame) {
    Show(blur, SpanOf(pad, frame.get()));
  });
  graph.OnEvent("combiner", [this](Ref<GstEvent>& event) {
    const auto unused = std::ranges::find(used_, false);
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS && unused != used_.end()) {
      throw UsageError("--box " + boxes_[unused - used_.begin()].text() +
                       ": no frame is shown at that time");
    }
  });
}

void Boxes::Show(GstElement* blur, const Span& frame) {
  std::vector<bool> on;
  for (const Box& box : boxes_) on.push_back(box.IsOn(frame.start, frame.end));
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

}  // namespace gaussianpsf::cli
