// The detected boxes in force: a frame's own, and those of the frames within `roi-hold` before it.
#pragma once

#include <glib.h>

#include <optional>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

class HeldBoxes {
 public:
  // Moves on to a frame, at a running time. `whole` is what its boxes' coordinates are of.
  void Advance(gint64 now, gint64 hold, Rect whole);
  void Add(const Box& box) { held_.push_back({box, whole_.x.end, whole_.y.end, now_}); }
  void Clear();

  // In the latest frame's coordinates.
  template <class Visit>
  void ForEach(const Visit& visit) const {
    for (const Held& held : held_) {
      visit(held.box.Scaled(1.0 * whole_.x.end / held.width, 1.0 * whole_.y.end / held.height)
                .Outward());
    }
  }
  // Some that are in force had to be forgotten.
  [[nodiscard]] bool incomplete() const { return overflowed_at_.has_value(); }

 private:
  struct Held {
    Box box;
    int width;  // Of its frame.
    int height;
    gint64 time;
  };

  std::vector<Held> held_;
  std::optional<gint64> overflowed_at_;
  gint64 now_ = 0;
  Rect whole_;
};

}  // namespace gaussianpsf
