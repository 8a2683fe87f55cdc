// tools/demo, which sets up and then runs the command.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using DemoTest = ShellTest;
using testing::HasSubstr;

TEST_F(DemoTest, WithNoArgumentsAndNoModelBlursTheSampleAndHidesItsFace) {
  EXPECT_THAT(Output(R"sh(
      "$SOURCE/tools/demo" >log
      grep -q 'tools/demo --fetch-model' log
      identify "$(sed -n 's/^The result is in //p' log)"
      changes "$photograph" "$(sed -n 's/^A hidden face is in //p' log)")sh"),
              testing::ContainsRegex("PNG 512x512.*\n[12][0-9][0-9]x[12][0-9][0-9]"));
}

TEST_F(DemoTest, TakesAnyNameForItsResult) {
  EXPECT_THAT(Output(R"(
      cp "$photograph" ./-in.png
      make_clip in.mp4
      "$SOURCE/tools/demo" -in.png -out.png sigma=3
      "$SOURCE/tools/demo" -in.png picture sigma=3
      "$SOURCE/tools/demo" in.mp4 video sigma=3
      is_blur_of "$photograph" ./-out.png 3
      cmp picture ./-out.png
      probe video stream=codec_name; ls -A | wc -l)"),
              HasSubstr("The result is in video\nvp9\n5\n"));
}

TEST_F(DemoTest, FailsWhenTheCommandDoes) {
  const Result result = Run(R"("$SOURCE/tools/demo" "$photograph" out.png roi-type=face)");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.output, HasSubstr("needs --faces"));
}

}  // namespace
}  // namespace gaussianpsf::test
