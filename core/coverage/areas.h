// Which parts of a plane a pass filters: the regions one by one, or all of it if that is cheaper.
#pragma once

#include <optional>
#include <vector>

#include "core/model/picture.h"
#include "core/model/regions.h"
#include "core/plan/chain_plan.h"

namespace gaussianpsf {

struct Areas {
  // No regions means the whole plane. `scan` is progressive, or the field that the plane is.
  void Reset(const std::optional<Regions>& regions, const ChainPlan& chain, const Plane& plane,
             Scan scan);

  // In the plane's samples. Overlaps are simply written twice.
  std::vector<Rect> rects;
  // They are the plane. Otherwise it is copied first.
  bool whole = true;
  // They hold samples that are not fully covered.
  bool blended = false;
};

}  // namespace gaussianpsf
