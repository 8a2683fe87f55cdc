// What the combiner and the detector tell the filter of a frame.
//
// It travels as three runs of metas: the annotation itself, its boxes as ROI metas, and its
// placement. The first has no tags, so nearly every element copies it. The last is tagged as
// depending on size and orientation, so an element either says how it moves the picture, or drops
// it. One with no placement is therefore of pixels that may have gone elsewhere.
#pragma once

#include <gst/video/video.h>

#include <memory>
#include <optional>
#include <vector>

#include "plugin/metas/detection.h"
#include "plugin/metas/labels.h"
#include "plugin/metas/mask_image.h"
#include "plugin/metas/upstream.h"
#include "plugin/video/window.h"

namespace gaussianpsf {

struct SideMask {
  std::shared_ptr<const MaskImage> image;
  Rect part;  // That lies over the picture.
};

struct Annotation {
  std::vector<SideMask> masks;
  std::vector<Detection> boxes;  // In the coordinates of the buffer that they are first added to.
  // A side stream of this kind had nothing to say.
  bool mask_missing = false;
  bool boxes_missing = false;
  gconstpointer author = nullptr;  // The element, which may be gone.
};

// Each plugin does this as it loads.
void RegisterAnnotationMetas();

// The ids of the detector's faces are below this, and those that are made up begin here.
inline constexpr int kFirstSpareId = 1024;

// Beside any that the buffer has; but masks that a filter has used give way to new ones. For both
// of these, the buffer must be writable.
void AddAnnotation(GstBuffer* buffer, const Window& window, Annotation annotation);
void MarkMasksAsUsed(GstBuffer* buffer);

// For an element that copies the metas, and moves the picture to `window.visible` of a new frame.
// If it `shifts` some of the picture besides, no placement holds.
void MoveAnnotations(GstBuffer* buffer, const Window& window, Rect frame, bool shifts);

// An annotation as it arrives at a pad.
struct Arrival {
  const Annotation* annotation;
  // Its ROI metas are on the pixels that they were made for.
  bool boxes_hold = false;
  bool masks_count = true;  // They have not given way to later ones.
  // Where its masks lie, in the buffer's coordinates; none if that is not known.
  std::optional<Box> masks_place = {};
  bool was_uncropped = false;  // When the annotation was added.
};

// The annotations of the frames that come to a pad, for its streaming thread.
class AnnotationReader {
 public:
  explicit AnnotationReader(GstPad* sink) : sink_(sink) {}

  // Frames may now come by another way.
  void Restart() { authors_.reset(); }
  void Read(GstBuffer* buffer, const Window& window);

  // Of that buffer, into whose metas they point.
  [[nodiscard]] const std::vector<Arrival>& arrivals() const { return arrivals_; }
  // Whether some author upstream has not been heard from: of boxes that may have these labels, or
  // with null any; or of masks.
  [[nodiscard]] bool BoxesWereLost(const Labels* labels) const;
  [[nodiscard]] bool MasksWereLost() const;

 private:
  [[nodiscard]] bool WasHeard(const Author& author) const;

  GstPad* sink_;
  std::optional<std::vector<Author>> authors_;
  std::vector<Arrival> arrivals_;
};

}  // namespace gaussianpsf
