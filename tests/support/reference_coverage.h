// The definition of coverage in double precision, sharing no code with the product.
#pragma once

#include "tests/support/image.h"

namespace gaussianpsf::test {

// From 0 to 1 for each sample of a component, in a frame of this size in pixels. The component is
// of one field, if the scene's scan says so.
Component ReferenceCoverage(const Scene& scene, const Component& like, int width, int height);

}  // namespace gaussianpsf::test
