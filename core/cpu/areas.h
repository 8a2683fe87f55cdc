// Which parts of a picture are filtered: the regions one by one, or all of it if that is cheaper.
#pragma once

#include <optional>
#include <vector>

#include "core/coverage/coverage.h"
#include "core/cpu/plan.h"
#include "core/model/picture.h"
#include "core/model/regions.h"

namespace gaussianpsf {

// Whether Areas::Reset reads the regions' coverage.
inline bool AreasNeedCoverage(const Regions& regions) {
  return regions.invert || !regions.masks.empty();
}

// In the frame's pixels, and perhaps beyond them. Overlaps are simply written twice.
struct Areas {
  // No regions means the whole picture. `scan` is progressive, or the field that the planes are.
  void Reset(const std::optional<Regions>& regions, const Coverage& coverage, const Plan& plan,
             const Planes& planes, Scan scan);

  // Fully covered; and under `isolate`, so is all that they are blurred with.
  std::vector<Rect> interior;
  // Those where coverage must be read.
  std::vector<Rect> partial;
  // Together they are the picture. Otherwise it is copied first.
  bool whole = true;

 private:
  void SplitWhole(Rect not_full, const Plan& plan, Rect frame, Scan scan);
};

// The samples that hold any of these pixels.
Rect ToSamples(Rect pixels, const Layer& layer, const Plane& plane, Scan scan);

}  // namespace gaussianpsf
