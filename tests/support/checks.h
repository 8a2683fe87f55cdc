// What the core's and the plugin's tests both assert.
#pragma once

#include <gtest/gtest.h>

#include "tests/support/reference.h"

namespace gaussianpsf::test {

// Whether `out` keeps the promised accuracy, and leaves alone exactly what it should.
inline testing::AssertionResult IsAccurate(const Image& in, const Scene& scene, const Image& out) {
  const Errors errors = Compare(out, Reference(in, scene));
  if (errors.violation.empty()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << errors.violation << " with " << scene;
}

}  // namespace gaussianpsf::test
