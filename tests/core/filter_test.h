// The fixture of the tests that run the filter on every CPU target.
#pragma once

#include <gtest/gtest.h>

#include <cstdint>

#include "core/filter.h"
#include "tests/core/canvas.h"
#include "tests/support/checks.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {

class FilterTest : public testing::TestWithParam<std::int64_t> {
 protected:
  Canvas AnyCanvas(int width, int height) {
    return {static_cast<Kind>(random_.Int(0, kKinds - 1)), width, height, random_};
  }

  Image Painted(const Canvas& canvas) {
    Image image = canvas.Blank();
    random_.Paint(image);
    return image;
  }

  testing::AssertionResult Accurate(Canvas canvas, const Scene& scene) {
    const Image in = Painted(canvas);
    return IsAccurate(in, scene, canvas.Run(filter_, in, scene));
  }

  // And the same in some number of slices.
  testing::AssertionResult AccurateInSlices(Canvas canvas, const Scene& scene) {
    const Image in = Painted(canvas);
    const Image out = canvas.Run(filter_, in, scene);
    Slices slices(random_.Int(2, 5));
    if (canvas.Run(filter_, in, scene, &slices) == out) return IsAccurate(in, scene, out);
    return testing::AssertionFailure() << slices.threads() << " slices change " << scene;
  }

  ScopedTarget target_{GetParam()};
  Random random_{static_cast<std::uint32_t>(GetParam() % 1000003)};
  Filter filter_;  // One for all runs of a test, so that stale scratch would show.
};

}  // namespace gaussianpsf::test
