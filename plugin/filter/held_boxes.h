// The detected boxes in force: a frame's own, and those of the frames within `roi-hold` before it.
#pragma once

#include <glib.h>

#include <vector>

#include "core/model/regions.h"
#include "plugin/filter/fault.h"

namespace gaussianpsf {

class HeldBoxes {
 public:
  // Moves on to a frame, at a running time. `whole` is what its boxes' coordinates are of.
  void Advance(gint64 now, gint64 hold, Rect whole);
  void Add(const Box& box, bool doubtful) {
    held_.push_back({box, whole_.x.end, whole_.y.end, now_, doubtful});
  }
  // A box of this frame is not known, and will not be for as long as it would have been held.
  void Lose(Fault fault) {
    loss_ = fault;
    lost_at_ = now_;
  }
  void Clear();

  // In the latest frame's coordinates.
  template <class Visit>
  void ForEach(const Visit& visit) const {
    for (const Held& held : held_) {
      visit(held.box.Scaled(1.0 * whole_.x.end / held.width, 1.0 * whole_.y.end / held.height)
                .Outward(),
            held.doubtful);
    }
  }
  // Why some that are in force are not known.
  [[nodiscard]] Fault loss() const { return loss_; }

 private:
  struct Held {
    Box box;
    int width;  // Of its frame.
    int height;
    gint64 time;
    bool doubtful;
  };

  std::vector<Held> held_;
  Fault loss_ = Fault::kNone;
  gint64 lost_at_ = 0;
  gint64 now_ = 0;
  Rect whole_;
};

}  // namespace gaussianpsf
