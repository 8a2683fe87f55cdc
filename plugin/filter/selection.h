// The properties that say where to filter, and the regions that they give for each frame.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <vector>

#include "core/model/regions.h"
#include "plugin/detections.h"
#include "plugin/filter/box_list.h"
#include "plugin/filter/labels.h"
#include "plugin/window.h"

namespace gaussianpsf {

struct Selection {
  BoxList regions;
  Labels roi_type;
  double roi_padding = 0;
  bool invert = false;
};

class Selector {
 public:
  void Select(const Selection& selection, GstBuffer* buffer, const Window& window);

  // Of the last frame, relative to its picture; none if all of it is to be filtered.
  [[nodiscard]] const std::optional<Regions>& regions() const { return regions_; }
  // That frame had detections that this build cannot read.
  [[nodiscard]] bool met_unreadable() const { return met_unreadable_; }

 private:
  Detections detections_;
  std::vector<Rect> rects_;
  std::optional<Regions> regions_;
  bool met_unreadable_ = false;
};

}  // namespace gaussianpsf
