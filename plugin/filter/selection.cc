#include "plugin/filter/selection.h"

namespace gaussianpsf {
namespace {

Box Padded(const Box& box, double padding) {
  const Box margin = Box{0, 0, padding * box.width, padding * box.height}.Outward();
  return {box.x - margin.width, box.y - margin.height, box.width + 2 * margin.width,
          box.height + 2 * margin.height};
}

}  // namespace

void Selector::Select(const Selection& selection, GstBuffer* buffer, const Window& window) {
  const Rect picture{{0, window.source.x.size()}, {0, window.source.y.size()}};
  regions_.reset();
  rects_.clear();
  met_unreadable_ = false;
  if (selection.regions.boxes().empty() && selection.roi_type.empty()) return;

  for (const Box& box : selection.regions.boxes()) {
    rects_.push_back(box.Moved(-window.visible.x.begin, -window.visible.y.begin).Within(picture));
  }
  if (!selection.roi_type.empty()) {
    detections_.Read(buffer);
    met_unreadable_ = detections_.unreadable;
    for (const auto& [label, box] : detections_.boxes) {
      if (!selection.roi_type.Match(label)) continue;
      rects_.push_back(Padded(box, selection.roi_padding)
                           .Moved(-window.source.x.begin, -window.source.y.begin)
                           .Within(picture));
    }
  }
  if (!met_unreadable_ && !selection.regions.unknown()) regions_ = {rects_, selection.invert};
}

}  // namespace gaussianpsf
