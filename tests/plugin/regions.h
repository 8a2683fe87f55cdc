// A photograph to attach detections to, and a check of where it is then blurred.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {

class RegionsTest : public testing::Test {
 protected:
  void AddRoi(const char* type, guint x, guint y, guint width, guint height) {
    gst_buffer_add_video_region_of_interest_meta(buffer_.get(), type, x, y, width, height);
  }

  // Whether these properties blur these rectangles, and touch nothing else.
  testing::AssertionResult Blurs(const std::string& properties, const std::vector<Rect>& rects,
                                 bool invert = false) {
    Scene scene = Blur(3);
    scene.regions = rects;
    scene.invert = invert;
    return Gives("sigma=3 " + properties, scene);
  }

  testing::AssertionResult Gives(const std::string& properties, const Scene& scene) {
    Harness harness(properties);
    harness.SetCaps(video_);
    const Image out = video_.Unpack(harness.Push(buffer_).get());
    EXPECT_THAT(harness.TakeMessages(), messages_);
    return IsAccurate(in_, scene, out);
  }

  static constexpr Rect kFrame{{0, 120}, {0, 90}};
  Video video_{"NV12", 120, 90};
  Ref<GstBuffer> buffer_ = video_.Photograph();
  Image in_ = video_.Unpack(buffer_.get());
  testing::Matcher<std::vector<std::string>> messages_ = testing::IsEmpty();  // That Blurs expects.
};

}  // namespace gaussianpsf::test
