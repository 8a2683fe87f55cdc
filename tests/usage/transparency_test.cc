// What lies under alpha stays hidden.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

// The left half of each is noise under no alpha.
class TransparencyTest : public ShellTest {
 protected:
  TransparencyTest() {
    Output(R"sh(
        convert -seed 1 -size 96x64 xc: +noise Random -depth 8 PNG24:noise.png
        ff -loop 1 -r 5 -t 0.6 -i noise.png -vf "format=rgba,geq=r='r(X,Y)':g='g(X,Y)':b='b(X,Y)':a='255*gte(X,48)'" -c:v png keyed.mov
        ff -i keyed.mov -frames 1 keyed.png
        ff -i keyed.mov -c:v prores_ks -profile:v 4444 prores.mov
        ff -i keyed.mov -filter_complex 'split[c][a];[a]alphaextract[g]' -map '[c]' -map '[g]' \
          -c:v libaom-av1 -cpu-used 8 -pix_fmt:0 yuv420p keyed.avif)sh");
  }

  // Of the luma in a half's inside, with alpha ignored.
  int Contrast(const std::string& file, int left) {
    return Number(R"(
        ff -i "$1" -vf "crop=32:64:$2:0,format=yuv444p,extractplanes=y" -f rawvideo - | od -An -v -tu1 -w1 |
          sort -n | sed -n '1p;$p' | xargs | awk '{ print $2 - $1 }')",
                  {file, std::to_string(left)});
  }
};

TEST_F(TransparencyTest, APictureThatKeepsItsAlphaHasNothingUnderIt) {
  Output(
      "gaussianpsf keyed.png out.png --box 0,0,8,8; gaussianpsf keyed.png own.png --box 0,0,8,8 "
      "premultiply=false");
  EXPECT_EQ(Contrast("out.png", 0), 0);
  EXPECT_GT(Contrast("own.png", 0), 100);
}

TEST_F(TransparencyTest, AVideoShowsAPlainGroundWhereItsAlphaIsDroppedOrIgnored) {
  for (const char* in : {"keyed.mov", "prores.mov", "keyed.avif"}) {
    ASSERT_GT(Contrast(in, 0), 100) << in;
    for (const std::string out : {"out.mp4", "out.webm", "out.mkv", "out.mov"}) {
      const std::string said = Output(R"(gaussianpsf "$1" "$2" --box 0,0,8,8)", {in, out});
      EXPECT_EQ(said.find("cannot hold transparency") != std::string::npos, out == "out.mp4")
          << said;
      EXPECT_THAT(said, testing::Not(HasSubstr("track 2")));
      EXPECT_LE(Contrast(out, 0), 6) << in << " to " << out;
      EXPECT_GT(Contrast(out, 64), 100) << in << " to " << out;
    }
  }
}

TEST_F(TransparencyTest, AJpegIsLaidOnWhiteBeforeTheBlur) {
  Output(
      "gaussianpsf keyed.png out.jpg sigma=0.5 premultiply=false; convert keyed.png -background "
      "white -alpha remove white.png");
  EXPECT_EQ(Contrast("out.jpg", 0), 0);
  EXPECT_EQ(Run("gaussianpsf white.png same.jpg sigma=0.5; cmp <(convert out.jpg rgb:-) <(convert "
                "same.jpg rgb:-)")
                .status,
            0);
}

TEST_F(TransparencyTest, AnAnimatedAvifKeepsItsAlpha) {
  EXPECT_EQ(Output(R"(
      gaussianpsf --into out keyed.avif sigma=0
      ff -c:v libvpx-vp9 -i out/keyed.webm -vf alphaextract -c:v ffv1 alpha.mkv
      levels alpha.mkv crop=32:64:0:0; levels alpha.mkv crop=32:64:64:0)"),
            "0 0 0\n255 255 255\n");
}

TEST_F(TransparencyTest, AlphaThatAppearsMidwayHidesToo) {
  Output(R"(cat noise.png keyed.png | ff -f image2pipe -r 5 -i - -c copy x.mov
      gaussianpsf x.mov out.mkv sigma=0; ff -i out.mkv -vf trim=start_frame=1 -frames 1 last.png)");
  EXPECT_LE(Contrast("last.png", 0), 6);
}

TEST_F(TransparencyTest, AlphaThatCannotBeDecodedIsRefused) {
  for (const char* making : {"ff -i keyed.mov -pix_fmt yuv420p x.mp4; edit_mp4 x.mp4 mark almo",
                             "convert keyed.png -colorspace CMYK x.tif"}) {
    const Result result = Run(std::string("rm -f x.*; ") + making + "; gaussianpsf --into out x.*");
    EXPECT_EQ(result.status, 1) << making;
    EXPECT_THAT(result.output, HasSubstr("with alpha"));
  }
}

TEST_F(TransparencyTest, TenBitsWithAlphaSurviveATurn) {
  EXPECT_GT(Number(R"(
      ff -f lavfi -i 'color=s=800x16:d=0.04,format=yuva444p10le,geq=lum=64+X:cb=512:cr=512:a=1023' -c:v prores_ks -profile:v 4444 deep.mov
      mark_rotated deep.mov 90 x.mov; gaussianpsf x.mov out.mkv sigma=0
      [[ $(probe out.mkv stream=width,height) == '16 800' ]]
      ff -i out.mkv -vf extractplanes=y -f rawvideo - | od -An -v -tu2 -w2 | sort -u | wc -l)"),
            700);
}

}  // namespace
}  // namespace gaussianpsf::test
