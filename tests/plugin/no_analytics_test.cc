// A build without the analytics library, in a stream that has analytics metas.
#include <array>

#include "tests/plugin/regions.h"

namespace gaussianpsf::test {
namespace {

TEST_F(RegionsTest, AnAnalyticsMetaThatCannotBeReadFailsClosedAndWarnsOnce) {
  std::array<const gchar*, 1> no_tags = {};
  gst_meta_register_custom("GstAnalyticsRelationMeta", no_tags.data(), nullptr, nullptr, nullptr);
  const Ref<GstBuffer> plain(gst_buffer_copy(buffer_.get()));
  gst_buffer_add_custom_meta(buffer_.get(), "GstAnalyticsRelationMeta");
  EXPECT_TRUE(Blurs("regions=<<1,2,3,4>>", {{{1, 4}, {2, 6}}}));

  Harness harness("sigma=3 roi-type=face");
  harness.SetCaps(video_);
  for (int round = 0; round < 2; ++round) {
    EXPECT_TRUE(IsAccurate(in_, Blur(3), video_.Unpack(harness.Push(buffer_).get())));
    EXPECT_EQ(video_.Unpack(harness.Push(plain).get()), in_);
  }
  EXPECT_THAT(harness.TakeMessages(), testing::ElementsAre(testing::HasSubstr("analytics metas")));
}

}  // namespace
}  // namespace gaussianpsf::test
