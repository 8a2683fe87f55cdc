// tools/demo, on the files that people have and the mistakes that they make.
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class DemoTest : public ShellTest {
 protected:
  DemoTest() { Output(R"(convert "$photograph" -resize '161x97!' PNG24:in.png)"); }

  Result Demo(const std::vector<std::string>& arguments) {
    return Run(R"("$SOURCE/tools/demo" "$@")", arguments);
  }

  testing::AssertionResult Blurs(const std::string& in, const std::string& out) {
    Result result = Demo({in, out, "sigma=3"});
    if (result.status == 0) result = Run(R"(is_blur_of "./$1" "./$2" 3)", {in, out});
    return testing::AssertionResult(result.status == 0) << in << ": " << result;
  }
};

TEST_F(DemoTest, WithNoArgumentsBlursTheSampleAndSaysWhere) {
  EXPECT_THAT(
      Output(R"sh(identify "$("$SOURCE/tools/demo" | sed -n 's/^The result is in //p')")sh"),
      HasSubstr("PNG 512x512"));
}

TEST_F(DemoTest, TheCheckTellsSharpFromBlurred) {
  EXPECT_NE(Run("is_blur_of in.png in.png 3").status, 0);
}

TEST_F(DemoTest, TakesPicturesOfEveryKind) {
  Output(R"(
      convert in.png -sampling-factor 4:2:0 plain.jpg
      convert in.png -interlace JPEG progressive.jpg
      convert in.png -colorspace gray grey.jpg
      convert in.png PNG8:palette.png
      convert in.png -interlace PNG interlaced.png
      convert in.png PNG48:deep.png
      convert in.png -colorspace gray -depth 16 -define png:bit-depth=16 deep-grey.png
      convert in.png -threshold 50% -type bilevel bilevel.png
      convert in.png -alpha set -channel A -fx 'i<80' PNG32:alpha.png
      convert alpha.png PNG64:deep-alpha.png
      convert alpha.png PNG8:palette-alpha.png
      convert alpha.png -colorspace gray grey-alpha.png
      convert in.png -resize '1x1!' dot.png)");
  for (const char* in : {"plain.jpg", "progressive.jpg", "grey.jpg", "palette.png",
                         "interlaced.png", "deep.png", "deep-grey.png", "bilevel.png", "alpha.png",
                         "deep-alpha.png", "palette-alpha.png", "grey-alpha.png", "dot.png"}) {
    EXPECT_TRUE(Blurs(in, "out.png"));
  }
}

TEST_F(DemoTest, TurnsAPhotographUpright) {
  // The Exif segment holds one tag: orientation 6, a quarter turn.
  Output(R"(
      convert in.png -strip plain.jpg
      printf '\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0' >in.jpg
      tail -c +3 plain.jpg >>in.jpg)");
  EXPECT_TRUE(Blurs("in.jpg", "out.png"));
  EXPECT_THAT(Output("identify out.png"), HasSubstr("97x161"));
}

TEST_F(DemoTest, TakesAVideoAndSaysThatItLeavesSoundOut) {
  Output("make_clip in.mp4");
  EXPECT_THAT(Demo({"in.mp4", "out.webm", "sigma=5"}).output, HasSubstr("sound is left out"));
  Output(R"(first_frame out.webm frame.png; is_blur_of "$photograph" frame.png 5)");
  EXPECT_THAT(Demo({"out.webm", "again.webm"}).output,
              testing::AllOf(HasSubstr("again.webm"), Not(HasSubstr("sound"))));
}

TEST_F(DemoTest, FileNamesStayText) {
  for (const std::string name : {"a b ! fakesink", "it's \"$(true)\" \\", "-x", "ü=1,#"}) {
    Output(R"(cp in.png "./$1.png")", {name});
    EXPECT_TRUE(Blurs(name + ".png", name + " out.png"));
  }
}

TEST_F(DemoTest, WorksInADecimalCommaLocale) {
  EXPECT_THAT(Output(R"(
      localedef -i de_DE -f UTF-8 ./de_DE.UTF-8
      german() { env LOCPATH="$PWD" LC_ALL=de_DE.UTF-8 "$@"; }
      german printf '%.1f\n' 1
      german "$SOURCE/tools/demo" in.png german.png sigma=2.5
      "$SOURCE/tools/demo" in.png plain.png sigma=2.5
      cmp german.png plain.png)"),
              HasSubstr("1,0"));
}

TEST_F(DemoTest, PassesOnTheElementsWarnings) {
  EXPECT_THAT(Demo({"in.png", "out.png", "amplitude=3", "regions=<<1,1,50,50>>"}).output,
              HasSubstr("Warning: amplitude has no effect"));
}

TEST_F(DemoTest, AMistakeIsNamedAndHarmsNothing) {
  Output(R"(
      echo keep | tee out.png out.webm >notes.txt
      head -c 2000 in.png >cut.png
      make_clip whole.mp4; head -c 2000 whole.mp4 >cut.mp4
      gst-launch-1.0 -q audiotestsrc num-buffers=5 ! wavenc ! filesink location=sound.wav
      touch empty.png; ln -s in.png link.png; mkdir folder.png)");
  const auto files = [&] { return Output("find . -type f -exec cksum {} + | sort"); };
  const std::string before = files();
  for (const auto& [arguments, cause] :
       std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"in.png"}, "usage"},
           {{"gone.png", "out.png"}, "gone.png: no such file"},
           {{"notes.txt", "out.png"}, "notes.txt: not a picture or a video"},
           {{"empty.png", "out.png"}, "empty.png: not a picture or a video"},
           {{"cut.png", "out.png"}, "cannot turn cut.png into out.png: No valid frames"},
           {{"cut.mp4", "out.webm"}, "cannot turn cut.mp4 into out.webm: This file"},
           {{"sound.wav", "out.webm"}, "no picture"},
           {{"in.png", "link.png"}, "would overwrite the input"},
           {{"in.png", "folder.png"}, "not a regular file"},
           {{"in.png", "gone/out.png"}, "gone is not a folder"},
           {{"in.png", "out.webm"}, "is a .png file"},
           {{"in.png", "out.png", "sigmaa=3"}, "no property \"sigmaa\""},
           {{"in.png", "out.png", "sigma=2000"}, "out of range"},
           {{"in.png", "out.png", "sigma=nan"}, "sigma=nan: "},
           {{"in.png", "out.png", "sigma=1,5"}, "write decimals with a point"},
           {{"in.png", "out.png", "border=green"}, "could not set property \"border\""},
           {{"in.png", "out.png", "regions=<<1,2,3>>"}, "has 3 values"},
           {{"in.png", "out.png", "sigma=3!fakesink"}, "is not property=value"},
       }) {
    const Result result = Demo(arguments);
    EXPECT_NE(result.status, 0) << cause;
    EXPECT_THAT(result.output, HasSubstr(cause));
  }
  EXPECT_EQ(files(), before);
}

}  // namespace
}  // namespace gaussianpsf::test
