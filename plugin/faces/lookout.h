// What the element does with each frame of a stream: a few views, and the rest by following.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "plugin/faces/finder.h"
#include "plugin/faces/tracker.h"
#include "plugin/metas/detection.h"

namespace gaussianpsf {

class Lookout {
 public:
  // The element's properties.
  struct Settings {
    double threshold = kDefaultThreshold;
    int size = kDefaultSize;
    double search = 0.3;
    double follow = kDefaultFollow;
  };

  // What follows is another stream, or another part of it.
  void Restart() { finder_.reset(); }

  // The faces in these pixels of the frame, the best first, and cut to them: most elements read a
  // box as unsigned. Throws BadBuffer or std::runtime_error.
  std::vector<Detection> Watch(Network& network, const Format& format, GstBuffer* frame,
                               Rect picture, double seconds, const Settings& settings);

 private:
  // Whether the frame goes on from the one before, as far as that matters.
  bool Follow(const Bitmap& plain, bool may_be_still, double follow);
  std::vector<Detection> Report(Rect picture, double threshold);

  std::optional<Finder> finder_;
  Tracker tracker_;
  GreyFrame last_;
  double due_ = 0;  // Further views that are owed.
  int next_view_ = 0;
  double rounds_ = 0;
  std::map<std::int64_t, int> ids_;  // Of the tracks.
  int next_id_ = 0;
};

}  // namespace gaussianpsf
