// What detectors say of a buffer, whichever kind of meta they say it in.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <vector>

#include "core/model/regions.h"
#include "plugin/base/handles.h"

namespace gaussianpsf {

struct Detection {
  GQuark label;            // 0 for none. A box with several labels is a detection for each.
  Box box;                 // In the buffer's coordinates.
  bool segmented = false;  // A segmentation stands in for the box.
  int id = -1;             // None.
  std::optional<double> score = {};
  bool doubtful = false;  // It is to be hidden, but is no proof that anything has been found.
  bool exact = false;     // A hard rectangle of any label, which is not padded, shaped or held.
};

// A picture of region ids, stretched over `place`.
struct Segmentation {
  struct Class {
    guint id;
    GQuark label;
  };

  Ref<GstBuffer> ids;
  Box place;
  std::vector<Class> classes;
  // These are of every id but 0: the labels of its detection, if `detected`.
  std::vector<GQuark> labels;
  bool detected = false;
};

struct Detections {
  std::vector<Detection> boxes;
  std::vector<Segmentation> segmentations;
  // The buffer says more, in a way that this build does not understand.
  bool unreadable = false;
};

}  // namespace gaussianpsf
