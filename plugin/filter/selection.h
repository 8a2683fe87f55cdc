// The properties that say where to filter, and the regions that they give for each frame.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <vector>

#include "core/model/regions.h"
#include "plugin/detections.h"
#include "plugin/filter/box_list.h"
#include "plugin/filter/held_boxes.h"
#include "plugin/filter/labels.h"
#include "plugin/filter/segments.h"
#include "plugin/side_meta.h"
#include "plugin/window.h"

namespace gaussianpsf {

struct Selection {
  BoxList regions{BoxList::Unit::kPixel};
  BoxList relative_regions{BoxList::Unit::kFrame};
  Labels roi_type;
  double roi_padding = 0;
  double roi_sigma_ratio = 0;
  double roi_hold = 0;
  bool roi_required = false;
  bool use_mask = false;
  Shape shape = Shape::kRectangle;
  double feather = 0;
  bool invert = false;
};

class Selector {
 public:
  // For every frame in turn, with its running time. The results point into the buffer's metas.
  void Select(const Selection& selection, const GstVideoInfo& caps, GstBuffer* buffer,
              const Window& window, gint64 time);
  void Flush() { held_.Clear(); }

  // Of the last frame, relative to its picture; none if all of it is to be filtered.
  [[nodiscard]] const std::optional<Regions>& regions() const { return regions_; }
  // What `roi-sigma-ratio` asks for it.
  [[nodiscard]] double least_sigma() const { return least_sigma_; }
  // It had detections that this build cannot read.
  [[nodiscard]] bool met_unreadable() const { return detections_.unreadable; }

 private:
  // Each returns whether it knows what to hide.
  bool AddFixed(const Selection& selection, const GstVideoInfo& caps, const Window& window);
  bool AddDetected(const Selection& selection, GstBuffer* buffer, const Window& window,
                   gint64 time);
  bool AddMasks(const SideNews* news, const Box& picture);

  Detections detections_;
  HeldBoxes held_;
  std::vector<Segment> segments_;
  std::vector<Box> boxes_;
  std::vector<Mask> masks_;
  std::optional<Regions> regions_;
  double longest_side_ = 0;
  double least_sigma_ = 0;
};

}  // namespace gaussianpsf
