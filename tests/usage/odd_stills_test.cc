// Pictures that are odd but ordinary, and those that claim more than they hold.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class OddStillsTest : public ShellTest {
 protected:
  OddStillsTest() { Output(R"(convert "$photograph" -strip -resize '96x64!' PNG24:in.png)"); }

  Result Blur(const std::string& making) {
    return Run(R"(rm -f x.*; odd() { python3 "$SOURCE/tests/usage/odd_still.py" "$@"; }; )" +
               making + "; gaussianpsf x.* out.png sigma=2");
  }
};

TEST_F(OddStillsTest, SpareBytesAreNoDamage) {
  for (const char* making : {"convert in.png x.gif; echo >>x.gif",
                             "convert in.png x.gif; echo Some editor wrote this >>x.gif",
                             "convert in.png in.jpg; { head -c 20 in.jpg; head -c 99 /dev/zero; "
                             "tail -c +21 in.jpg; } >x.jpg"}) {
    EXPECT_EQ(Blur(making).output, "") << making;
    EXPECT_EQ(Run("is_blur_of in.png out.png 2").status, 0) << making;
  }
  EXPECT_EQ(Number("ff -f lavfi -i testsrc2=d=0.2 y.gif; echo >>y.gif; gaussianpsf y.gif out.mkv; "
                   "frames out.mkv"),
            5);
}

TEST_F(OddStillsTest, ATiffsUnspecifiedChannelIsNoAlpha) {
  for (const std::string layout : {"none", "plane"}) {
    Blur(
        "convert in.png -alpha set -channel A -evaluate set 10% +channel -define "
        "tiff:alpha=unspecified -interlace " +
        layout + " x.tif");
    EXPECT_EQ(Output("is_blur_of in.png out.png 2; probe out.png stream=pix_fmt"), "rgb24\n");
  }
}

TEST_F(OddStillsTest, ARawPhotographsThumbnailIsNotTakenForIt) {
  const Result result = Blur("odd tiff 254=1");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("thumbnail"));
  EXPECT_EQ(Blur("odd tiff 254=0").status, 0);
}

TEST_F(OddStillsTest, TheWidestPictureAndALongXmpAreTaken) {
  EXPECT_EQ(Blur("odd png 32768 1 32769 0").output, "");
  EXPECT_EQ(Output("probe out.png stream=width"), "32768\n");
  EXPECT_THAT(Blur("odd png 8 8 72 10000").output, HasSubstr("marks of a panorama cannot be read"));
  EXPECT_EQ(Blur("odd png 8 8 72 1").output, "");
  EXPECT_EQ(Output("exiftool -T -ProjectionType out.png"), "equirectangular\n");
}

TEST_F(OddStillsTest, AClaimThatTheDataCannotMeetIsRefusedUnread) {
  for (
      const char* making :
      {"odd png 32768 32768 9 0",
       R"(convert in.png x.jpg; put x.jpg $(($(offset_of x.jpg '\xff\xc0\0\x11') + 5)) '\x7d\0\x7d\0')",
       R"(convert in.png BMP3:x.bmp; put x.bmp 18 '\x20\x4e\0\0\x20\x4e\0\0')",
       R"(convert in.png BMP3:x.bmp; put x.bmp 22 '\xe8\3')",
       R"(convert in.png x.gif; put x.gif 6 '\0\x3e\0\x3e')", "echo P5 16000 16000 255 >x.pgm",
       "odd tiff 322=65520 323=65520 324=8 325=64", "odd tiff 256=32000 257=32000",
       R"(convert in.png -resize 8x8 x.webp; put x.webp 26 '\xff\x3f\xff\x3f')",
       R"(avifenc -s 10 in.png x.avif >/dev/null; put x.avif $(($(offset_of x.avif ispe) + 8)) '\0\0\x7d\0\0\0\x7d\0')"}) {
    const Result result = Blur(making);
    EXPECT_EQ(result.status, 1) << making;
    EXPECT_THAT(result.output, testing::ContainsRegex("damaged or cut off: .*claims")) << making;
  }
  EXPECT_THAT(Run(R"(
      ff -i in.png -c:v ffv1 y.mkv; mark_mkv y.mkv pixel-{width,height}=16000; gaussianpsf y.mkv out.mkv)")
                  .output,
              HasSubstr("claims"));
}

}  // namespace
}  // namespace gaussianpsf::test
