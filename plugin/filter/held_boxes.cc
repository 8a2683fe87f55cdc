#include "plugin/filter/held_boxes.h"

#include <algorithm>
#include <tuple>

namespace gaussianpsf {

void HeldBoxes::Advance(gint64 now, gint64 hold, Rect whole) {
  // Should time go back, what is held counts from now.
  const auto expired = [&](gint64& time) {
    time = std::min(time, now);
    return hold == 0 || now - time > hold;
  };
  std::erase_if(held_, [&](Held& held) { return expired(held.time); });
  if (expired(lost_at_)) loss_ = Fault::kNone;

  // Of a box that stands still, the latest will do.
  const auto place = [](const Held& held) {
    return std::tie(held.box, held.width, held.height, held.doubtful);
  };
  std::ranges::sort(held_, [&](const Held& a, const Held& b) {
    return place(a) == place(b) ? a.time > b.time : place(a) < place(b);
  });
  const auto same = [&](const Held& a, const Held& b) { return place(a) == place(b); };
  held_.erase(std::unique(held_.begin(), held_.end(), same), held_.end());

  constexpr std::size_t kMost = 16384;
  if (held_.size() > kMost) {
    Lose(Fault::kOverflow);
    held_.clear();
  }
  now_ = now;
  whole_ = whole;
}

void HeldBoxes::Clear() {
  held_.clear();
  loss_ = Fault::kNone;
}

}  // namespace gaussianpsf
