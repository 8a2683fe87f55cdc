// The command on the pictures that people have, read back with ImageMagick.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class StillsTest : public ShellTest {
 protected:
  StillsTest() {
    Output(R"(
        convert "$photograph" -strip -resize '161x97!' PNG24:in.png
        convert in.png -alpha set -channel A -fx 'i<80' PNG32:alpha.png)");
  }
};

TEST_F(StillsTest, TheCheckTellsSharpFromBlurred) {
  EXPECT_NE(Run("is_blur_of in.png in.png 3").status, 0);
}

TEST_F(StillsTest, EveryKindIsBlurredAndOutsideABoxKeepsItsValues) {
  for (const char* making : {"in.png -sampling-factor 4:2:0 x.jpg",
                             "in.png -sampling-factor 4:4:4 x.jpg",
                             "in.png -interlace JPEG x.jpg",
                             "in.png -colorspace gray x.jpg",
                             "in.png PNG8:x.png",
                             "in.png -interlace PNG x.png",
                             "in.png -gamma 1.1 +set gamma PNG48:x.png",
                             "in.png -colorspace gray -depth 16 -define png:bit-depth=16 x.png",
                             "in.png -threshold 50% -type bilevel x.png",
                             "alpha.png x.png",
                             "alpha.png PNG64:x.png",
                             "alpha.png PNG8:x.png",
                             "alpha.png -colorspace gray x.png",
                             "in.png x.tif",
                             "in.png -gamma 1.1 -depth 16 -compress lzw x.tif",
                             "alpha.png x.tif",
                             "in.png -orient right-top x.tif",
                             "in.png x.bmp",
                             "in.png -colors 200 BMP3:x.bmp",
                             "in.png -colors 16 -compress none BMP3:x.bmp",
                             "in.png -monochrome x.bmp",
                             "alpha.png x.bmp",
                             "alpha.png x.gif",
                             "in.png x.gif",
                             "in.png x.webp",
                             "alpha.png -define webp:lossless=true x.webp",
                             "in.png x.ppm",
                             "in.png -depth 16 x.pgm",
                             "in.png -compress none x.ppm",
                             "in.png x.pbm"}) {
    const Result result = Run(R"(
        rm -f x.*; convert $1
        gaussianpsf x.* out.png sigma=3
        is_blur_of x.* out.png 3
        gaussianpsf x.* out.png --box 20,30,40,50
        changes x.* out.png)",
                              {making});
    EXPECT_EQ(result.output, "40x50+20+30") << making;
  }
}

TEST_F(StillsTest, APnmsCommentEndsWithEitherKindOfLine) {
  EXPECT_EQ(
      Output(
          R"(printf "P2\r#A\r1 1\n#B\n255 7" >x.pgm; gaussianpsf x.pgm out.png; convert out.png gray:-)"),
      "\7");
}

TEST_F(StillsTest, KeepsDepthAlphaAndGrey) {
  EXPECT_EQ(Output(R"(
      convert in.png -colorspace gray -depth 16 -define png:bit-depth=16 deep.png
      convert in.png -resize '1x1!' PNG48:dot.png
      for name in in alpha deep dot; do gaussianpsf $name.png out.png; probe out.png stream=pix_fmt; done)"),
            "rgb24\nrgba\ngray16be\nrgb48be\n");
}

TEST_F(StillsTest, NamesWhatIsLost) {
  EXPECT_THAT(Output("gaussianpsf alpha.png out.JPG"), HasSubstr("cannot hold transparency"));
  EXPECT_THAT(Output(R"(
      convert in.png -colorspace CMYK print.jpg
      gaussianpsf print.jpg out.jpg sigma=3
      is_blur_of in.png out.jpg 3)"),
              HasSubstr("CMYK"));
}

TEST_F(StillsTest, TurnsUprightAndLeavesExifBehind) {
  // One tag: orientation 6, a quarter turn.
  Output(R"sh(
      exif='MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0'
      convert in.png plain.jpg
      { printf "\xff\xd8\xff\xe1\0\x22Exif\0\0$exif"; tail -c +3 plain.jpg; } >turned.jpg
      convert turned.jpg turned.webp
      crc=$(printf "eXIf$exif" | gzip | tail -c8 | od -An -N4 -tx4 | sed 's/ //; s/../\\x&/g')
      { head -c33 in.png; printf "\0\0\0\x1aeXIf$exif$crc"; tail -c +34 in.png; } >turned.png
      convert in.png -rotate 90 upright.png)sh");
  for (const char* in : {"turned.jpg", "turned.webp", "turned.png"}) {
    EXPECT_EQ(Output(R"(
        gaussianpsf "$1" out.jpg sigma=3
        is_blur_of upright.png out.jpg 3
        grep -c Exif out.jpg || true)",
                     {in}),
              "0\n")
        << in;
  }
}

TEST_F(StillsTest, KeepsTheColourProfile) {
  Output(R"(cp /usr/share/color/icc/compatibleWithAdobeRGB1998.icc own.icc)");
  for (const char* in : {"x.jpg", "x.png", "x.tif", "x.webp"}) {
    for (const char* out : {"out.jpg", "out.png"}) {
      const Result result = Run(R"(
          convert in.png -profile own.icc "$1"
          gaussianpsf "$1" "$2"
          convert "$2" icc:- | cmp - own.icc)",
                                {in, out});
      EXPECT_EQ(result.status, 0) << in << " to " << out << ": " << result;
    }
  }
}

TEST_F(StillsTest, ACutOffOneFails) {
  for (const char* in : {"x.jpg", "x.png", "x.tif", "x.webp", "x.gif", "x.bmp", "x.ppm"}) {
    const Result result = Run(R"(
        convert in.png "$1"
        truncate -s $(($(stat -c %s "$1") * 7 / 10)) "$1"
        gaussianpsf "$1" out.png)",
                              {in});
    EXPECT_EQ(result.status, 1) << in;
    EXPECT_THAT(result.output, HasSubstr("damaged or cut off"));
  }
}

TEST_F(StillsTest, AnAnimationDoesNotBecomeAPicture) {
  for (const char* in : {"x.gif", "x.webp", "x.apng"}) {
    const Result result =
        Run(R"(ff -f lavfi -i testsrc2=d=0.2 "$1"; gaussianpsf "$1" out.png)", {in});
    EXPECT_EQ(result.status, 1) << in;
    EXPECT_THAT(result.output, HasSubstr("animat"));
  }
}

}  // namespace
}  // namespace gaussianpsf::test
