// The properties that say where to filter, and the regions that they give for each frame.
#pragma once

#include <gst/gst.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "core/model/regions.h"
#include "plugin/filter/box_list.h"
#include "plugin/filter/held_boxes.h"
#include "plugin/filter/segments.h"
#include "plugin/metas/annotation.h"
#include "plugin/metas/detection.h"
#include "plugin/metas/labels.h"
#include "plugin/video/window.h"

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
  explicit Selector(GstPad* sink) : annotations_(sink) {}

  // For every frame in turn, with its running time. The results point into the buffer's metas.
  void Select(const Selection& selection, const GstVideoInfo& caps, GstBuffer* buffer,
              const Window& window, gint64 time);
  // With `vary`: lowers each detected box's coverage to its own σ, which is at least this one.
  void GiveOwnSigmas(const Selection& selection, double sigma);
  void Flush() { held_.Clear(); }
  // Frames may now come by another way.
  void Restart() { annotations_.Restart(); }

  // Of the last frame, relative to its picture; none if all of it is to be filtered.
  [[nodiscard]] const std::optional<Regions>& regions() const { return regions_; }
  // What `roi-sigma-ratio` asks for it.
  [[nodiscard]] double least_sigma() const { return least_sigma_; }
  // Whether a fixed box lies wholly outside it.
  [[nodiscard]] bool misses_frame() const { return misses_frame_; }
  // The first reason why it is not known what to hide.
  [[nodiscard]] Fault fault() const { return fault_; }

 private:
  void AddFixed(const Selection& selection, const GstVideoInfo& caps, const Window& window);
  void AddDetected(const Selection& selection, GstBuffer* buffer, const Window& window);
  void AddSegments(const Labels& labels, const Window& window);
  void CheckAnnotatedBoxes(const Labels& labels);
  void AddMasks(const Window& window);
  void Measure(const Box& box, bool doubtful = false) {
    longest_side_ = std::max({longest_side_, box.width, box.height});
    detected_ |= !doubtful && !box.empty();
  }
  void Fail(Fault fault) { fault_ = fault_ == Fault::kNone ? fault : fault_; }

  AnnotationReader annotations_;
  Detections detections_;
  HeldBoxes held_;
  std::vector<Segment> segments_;
  std::vector<Box> boxes_;
  std::vector<double> sides_;  // The longer one of each box, unpadded; infinite for a fixed one.
  std::vector<std::uint8_t> peaks_;
  std::vector<Mask> masks_;
  std::optional<Regions> regions_;
  Fault fault_ = Fault::kNone;
  double longest_side_ = 0;
  bool detected_ = false;
  bool misses_frame_ = false;
  double least_sigma_ = 0;
};

}  // namespace gaussianpsf
