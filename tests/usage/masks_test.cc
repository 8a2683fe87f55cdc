// Masks as people paint them.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class MasksTest : public ShellTest {
 protected:
  MasksTest() {
    Output(R"(
        convert -seed 1 -size 96x64 xc: +noise Random -depth 8 PNG24:in.png
        gaussianpsf in.png boxed.png --box 16,16,48,32 sigma=5
        ff -f lavfi -i color=white:s=96x64:r=5:d=0.6 white.mp4)");
  }
};

TEST_F(MasksTest, TheBrightestPaintIsFullCover) {
  for (const char* making :
       {"gray(2%) gray(98%) m.png", "black red m.png", "black blue m.png", "black gray90 m.png",
        "black gray30 m.tif", "black gray70 m.jpg", "none black PNG32:m.png",
        "none white PNG32:m.png", "none rgba(255,0,0,0.4) PNG32:m.png", "none black m.gif",
        "black green PNG64:m.png"}) {
    EXPECT_EQ(Output(R"(
        set -- $1; rm -f m.*
        convert -size 96x64 "xc:$1" -fill "$2" -draw 'rectangle 16,16 63,47' "$3"
        gaussianpsf in.png out.png --mask m.*
        cmp out.png boxed.png || true)",
                     {making}),
              "")
        << making;
  }
}

TEST_F(MasksTest, WithVaryItsLevelsAreTakenAsTheyAre) {
  for (const char* making : {"-define png:color-type=0 -depth 8 m.png", "PNG24:m.png",
                             "-define png:color-type=0 -define png:bit-depth=16 m.png"}) {
    EXPECT_EQ(Output(R"sh(
        for level in 10 100 250; do
          convert -size 96x64 "xc:gray($level)" $1
          gaussianpsf in.png out.png --mask m.png vary=true sigma=51
          gaussianpsf in.png plain.png sigma=$((level / 5))
          convert out.png plain.png -metric PAE -compare -format '%[distortion]\n' info:
        done | awk '$1 * 255 > 2.5')sh",
                     {making}),
              "")
        << making;
  }
}

TEST_F(MasksTest, WithVaryItsSafeguardsStay) {
  EXPECT_THAT(Run("convert -size 96x64 'xc:gray(3)' m.png; gaussianpsf in.png out.png --mask m.png "
                  "vary=true")
                  .output,
              HasSubstr("dark all over"));
  // Where `vary` is left out, grey would let the sharp picture through.
  EXPECT_THAT(Output(R"(
      convert -size 96x64 xc:gray50 m.png
      gaussianpsf in.png out.png --mask m.png vary=true $fill
      convert out.png -format 'brightest %[fx:maxima].' info:)"),
              testing::EndsWith("brightest 0."));
}

TEST_F(MasksTest, ACodecsRingingAndAStrayPixelAreNoPaint) {
  for (const char* more :
       {"-quality 75 -sampling-factor 2x2 m.jpg", "-fill white -draw point\\ 1,1 m.png"}) {
    EXPECT_EQ(Output(std::string("rm -f m.*; convert -size 256x256 xc:black -fill '#3f48cc' -draw "
                                 "'circle 128,128 128,30' ") +
                     more + R"(
        convert -size 256x256 xc:white white.png; gaussianpsf white.png out.png --mask m.* $fill
        convert out.png -crop 100x100+78+78 -format '%[fx:maxima]' info:)"),
              "0")
        << more;
  }
}

TEST_F(MasksTest, DimmerPaintCoversInPartAndAThinLineFully) {
  EXPECT_EQ(Output(R"(
      convert -size 96x64 xc:white white.png
      convert -size 96x64 xc:black -fill 'gray(200)' -draw 'rectangle 0,0 9,9' -fill 'gray(100)' -draw 'rectangle 20,0 29,9' two.png
      convert -size 96x64 xc:black -fill 'gray(100)' -draw 'line 0,5 95,5' line.png
      for mask in two line; do
        gaussianpsf white.png out.png --mask $mask.png $fill
        convert out.png -format '%[fx:round(10*p{5,5})] %[fx:round(10*p{25,5})] %[fx:round(10*p{50,50})],' info:
      done)"),
            "0 5 10,0 0 10,");
}

TEST_F(MasksTest, AVideosPaintCountsWhereverItIsBrightest) {
  for (const char* paint : {"red", "0xCCCCCC"}) {
    EXPECT_EQ(Output(R"sh(
        ff -f lavfi -i "color=black:s=96x64:r=5:d=0.6,drawbox=0:0:48:64:$1:fill:enable='gte(n,1)'" mask.mp4
        gaussianpsf white.mp4 out.mp4 --mask mask.mp4 $fill
        darkness out.mp4 crop=40:64:0:0; darkness out.mp4 crop=40:64:56:0)sh",
                     {paint}),
              ".##\n...\n")
        << paint;
  }
}

TEST_F(MasksTest, AVideosAlphaCounts) {
  EXPECT_EQ(Output(R"sh(
      ff -i white.mp4 -vf "format=rgba,geq=r=255:g=255:b=255:a='255*gte(X,48)'" -c:v png mask.mov
      gaussianpsf white.mp4 out.mp4 --mask mask.mov invert=true $fill
      darkness out.mp4 crop=40:64:0:0; darkness out.mp4 crop=40:64:56:0)sh"),
            "###\n...\n");
}

TEST_F(MasksTest, OneThatCoversNothingIsAFailure) {
  Output(R"sh(
      convert -size 96x64 xc:black black.png; convert -size 96x64 'xc:rgba(255,255,255,0)' PNG32:clear.png
      ff -i white.mp4 -vf negate black.mp4; ff -i white.mp4 -vf "negate=enable='lt(n,1)'" late.mp4)sh");
  for (const char* words : {"in.png new.png --mask black.png", "in.png new.png --mask clear.png",
                            "in.png new.png --mask late.mp4", "white.mp4 new.mp4 --mask black.mp4",
                            "white.mp4 new.mp4 --mask white.mp4 invert=true"}) {
    const Result result = Run("gaussianpsf $1", {words});
    EXPECT_EQ(result.status, 1) << words;
    EXPECT_THAT(result.output, HasSubstr("covers nothing"));
  }
  EXPECT_THAT(Output("ls -A"), testing::Not(testing::ContainsRegex("new|gaussianpsf")));
}

}  // namespace
}  // namespace gaussianpsf::test
