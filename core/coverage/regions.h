// Which samples of a pass are filtered, and the cheaper of two ways to get there.
#pragma once

#include <optional>
#include <vector>

#include "core/model/picture.h"
#include "core/model/regions.h"
#include "core/plan/chain_plan.h"

namespace gaussianpsf {

struct Coverage {
  enum class Method {
    kWhole,
    // Copy the plane, then filter each rectangle. Overlaps are simply written twice.
    kRects,
    // Filter the plane, then put back the samples that were to stay. Its cost bounds the other's.
    kMask,
  };

  // No regions means the whole plane. `scan` is progressive, or the field that the plane is.
  void Reset(const std::optional<Regions>& regions, const ChainPlan& chain, const Plane& plane,
             Scan scan);

  Method method = Method::kWhole;
  bool invert = false;
  std::vector<Rect> rects;  // In the plane's samples, clipped, and sorted by their top rows.
};

}  // namespace gaussianpsf
