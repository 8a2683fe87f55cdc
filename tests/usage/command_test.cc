// The command's arguments, and the mistakes that people make.
#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class CommandTest : public ShellTest {
 protected:
  CommandTest() {
    Output(R"(convert "$photograph" -resize '161x97!' PNG24:in.png; make_clip in.mp4)");
  }

  std::string Files() { return Output("find . -type f -exec cksum {} + | sort"); }
};

TEST_F(CommandTest, TheHelpTheManPageAndTheManualNameEachOptionAndWarn) {
  EXPECT_EQ(Output(R"sh(
      gaussianpsf --help >help
      tr -d '\\' <"$SOURCE/tools/cli/gaussianpsf.1" >man
      for page in help man "$SOURCE/docs/command.md"; do
        for words in $(grep -o -- '--[a-z-]*' help) 'atch the result'; do
          grep -qF -- "$words" "$page" || echo "$page lacks $words"
        done
      done)sh"),
            "");
  EXPECT_EQ(Output("gaussianpsf -h | head -n2 | cut -c8-"),
            Output(R"(grep -m2 '^gaussianpsf ' "$SOURCE/docs/command-reference.md")"));
  EXPECT_THAT(Output("gaussianpsf --version"), testing::MatchesRegex("gaussianpsf [0-9.]+\n"));
}

TEST_F(CommandTest, FileNamesStayText) {
  for (const std::string name :
       {"a b ! fakesink", "it's \"$(true)\" \\", "-x", "ü=1,#%d?", "\xff\n"}) {
    const Result result = Run(R"(
        cp in.png "./$1.png"; cp in.mp4 "./$1.mp4"
        gaussianpsf -- "$1.png" "$1 out.png" sigma=3
        gaussianpsf --mask="$1.mp4" -- "$1.mp4" "$1 out.mkv"
        mv "./$1 out.png" out.png; mv "./$1 out.mkv" out.mkv
        is_blur_of in.png out.png 3
        probe out.mkv stream=codec_name)",
                              {name});
    EXPECT_EQ(result.output, "h264\n") << name;
  }
}

TEST_F(CommandTest, WorksInADecimalCommaLocale) {
  EXPECT_THAT(Output(R"(
      localedef -i de_DE -f UTF-8 ./de_DE.UTF-8
      german() { env LOCPATH="$PWD" LC_ALL=de_DE.UTF-8 "$@"; }
      german printf '%.1f\n' 1
      german gaussianpsf in.png german.png sigma=2.5 --box 2.5%,0,50,50
      gaussianpsf in.png plain.png sigma=2.5 --box 2.5%,0,50,50
      cmp german.png plain.png)"),
              HasSubstr("1,0"));
}

// 255 · exp(−32 / 128) along the line, and nothing across it.
TEST_F(CommandTest, TurnsTheKernelClockwiseInThePictureAsItIsShown) {
  EXPECT_EQ(Output(R"(
      convert -size 41x41 xc:black -fill white -draw 'point 20,20' -depth 8 -orient RightTop star.tif
      gaussianpsf star.tif out.png sigma-x=8 sigma-y=0 angle=45 normalize=false amplitude=1
      convert out.png -format '%[fx:abs(255*p{24,24}.r-198.6)<1] %[fx:p{24,16}.r]' info:)"),
            "1 0");
}

TEST_F(CommandTest, PassesOnTheElementsWarnings) {
  EXPECT_THAT(Output("gaussianpsf in.png out.png amplitude=3 'regions=<<1,1,50,50>>'"),
              HasSubstr("warning: amplitude has no effect"));
}

TEST_F(CommandTest, AMistakeIsNamedInOneLineAndHarmsNothing) {
  Output(R"(
      echo keep | tee out.png out.mp4 >notes.txt
      ff -i in.mp4 sound.wav
      touch empty.png; ln -s in.png link.png; mkdir folder.png; mkfifo pipe.mp4)");
  const std::string before = Files();
  for (const auto& [arguments, status, cause] :
       std::vector<std::tuple<std::string, int, std::string>>{
           {"in.png", 2, "usage"},
           {"in.png out.png --face", 2, "--face"},
           {"gone.png out.png", 1, "gone.png: No such file"},
           {"pipe.mp4 out.mp4", 1, "not a regular file"},
           {"notes.txt out.png", 1, "notes.txt: not a picture or a video"},
           {"empty.png out.png", 1, "empty.png: not a picture or a video"},
           {"sound.wav out.mp4", 1, "no picture"},
           {"in.png link.png", 2, "would overwrite the input"},
           {"in.png folder.png", 1, "not a regular file"},
           {"in.png gone/out.png", 1, "cannot write gone/out.png"},
           {"in.png out.gif", 2, "must end in"},
           {"in.png out.mp4", 2, "is a picture"},
           {"in.mp4 out.png", 2, "is a video"},
           {"in.png out.png sigmaa=3", 2, "no such property"},
           {"in.png out.png sigma=2000", 2, "from 0 to 1024"},
           {"in.png out.png sigma=nan", 2, "sigma=nan: "},
           {"in.png out.png sigma=1,5", 2, "write decimals with a point"},
           {"in.png out.png border=green", 2, "mirror"},
           {"in.png out.png regions=<<1,2,3>>", 2, "has 3 values"},
           {"in.png out.png sigma=3!fakesink", 2, "it takes a number"},
           {"in.png out.png roi-type=face", 2, "needs --faces"},
           {"in.png out.png --box 1,2,3", 2, "X,Y,W,H"},
           {"in.png out.png --box 500,0,10,10", 2, "outside"},
           {"in.mp4 out.mp4 --box 0,0,10,10@5-", 2, "no frame is shown"},
           {"in.mp4 out.mp4 --keep 9,9", 2, "--keep needs"},
           {"in.mp4 out.mp4 --faces --keep 9,9 invert=true", 2, "would blur that face"},
           {"in.mp4 out.mp4 --keep 9,9,9,9", 2, "write X,Y or"},
           {"in.mp4 out.mp4 --follow 9,9,9,9@1-2", 2, "write one time"},
           {"in.mp4 out.mp4 --face-threshold 50", 2, "from 0 to 1"},
           {"in.mp4 out.mp4 --save-boxes new.csv", 2, "--save-boxes needs"},
           {"in.mp4 out.mp4 --boxes notes.txt --save-boxes notes.txt", 2,
            "would overwrite an input"},
           {"in.mp4 out.mp4 --boxes notes.txt --save-boxes out.mp4", 2, "name a .csv file"},
           {"in.mp4 out.mp4 --boxes in.png", 1, "in.png is not text"},
           {"in.mp4 out.mp4 --mask gone.png", 1, "gone.png"},
           {"in.mp4 out.mp4 --detector nonesuch", 1, "no element 'nonesuch'"},
       }) {
    const Result result = Run("gaussianpsf $1", {arguments});
    EXPECT_EQ(result.status, status) << arguments;
    EXPECT_THAT(result.output, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(result.output, '\n'), 1) << result;
  }
  EXPECT_EQ(Files(), before);
}

TEST_F(CommandTest, AFullDiskOrCtrlCLeavesTheOldFileAndNoLitter) {
  Output("echo keep | tee out.png >out.mp4");
  const std::string before = Files();
  for (const char* kind : {"png", "mp4"}) {
    const Result result = Run("ulimit -f 4; gaussianpsf in.$1 out.$1", {kind});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.output, HasSubstr("cannot write out."));
  }
  for (const char* signal : {"INT", "TERM"}) {
    const Result result = Run(R"(
      gaussianpsf in.mp4 out.mp4 --detector 'identity sleep-time=1000000' &
      until [[ $(ls -A) == *.gaussianpsf* ]]; do sleep 0.05; done
      kill -USR1 $!; sleep 0.2; kill -$1 $!; wait $!)",
                              {signal});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.output, HasSubstr("interrupted"));
  }
  EXPECT_EQ(Files(), before);
}

}  // namespace
}  // namespace gaussianpsf::test
