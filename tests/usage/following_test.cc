// Faces and signs that move, in clips where it is known where they are.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;
using testing::Not;

// The tiny network takes blue for a face, and nothing in a bright grey picture.
class FollowingTest : public ShellTest {
 protected:
  void SetUp() override {
    if (Run(R"(test -e "$BUILD/plugin/libgstgaussianpsffaces.so")").status != 0) {
      GTEST_SKIP() << "it is not built";
    }
    Output(R"(
        "$BUILD/tests/usage/tiny-network" >tiny.onnx
        convert "$photograph" -colorspace gray +level 45%,100% PNG24:ground.png
        convert ground.png -crop 16x24+190+80 +repage -fill blue -draw 'rectangle 4,8 11,15' PNG24:face.png)");
  }

  // Makes in.mkv, of 30 frames, with two faces whose corners these expressions of n give.
  void Film(const std::string& first, const std::string& second) {
    Output(R"(ff -loop 1 -r 30 -t 1 -i ground.png -i face.png -i face.png -c:v ffv1 -lavfi \
        "crop=320:128:0:300[g];[g][1]overlay=$1:format=yuv444[h];[h][2]overlay=$2:format=yuv444" in.mkv)",
           {first, second});
  }

  std::string Blur(const std::string& words) {
    return Output("gaussianpsf in.mkv out.mkv --face-model tiny.onnx $fill " + words);
  }

  static std::string Frames(int sharp, int hidden) {
    return std::string(sharp, '#') + std::string(hidden, '.') + "\n";
  }
};

TEST_F(FollowingTest, AKeptFaceIsSharpAndItsNeighbourHiddenInEveryFrame) {
  Film("20+4*round(t*30):16", "20+4*round(t*30):56");
  EXPECT_THAT(Blur("--keep 88,28@0.5"),
              testing::AllOf(HasSubstr("2 faces; "), HasSubstr("holds from 0:00.00 to 0:01.00\n")));
  EXPECT_EQ(Output("coloured out.mkv crop=320:44:0:0"), Frames(30, 0));
  EXPECT_EQ(Output("coloured out.mkv crop=320:60:0:44"), Frames(0, 30));
  Blur("--keep 28,28 --keep 45%,53%@0:00.97 roi-required=true");
  EXPECT_EQ(Output("coloured out.mkv crop=320:60:0:44"), Frames(30, 0));

  const Result result =
      Run("gaussianpsf in.mkv new.mkv --face-model tiny.onnx --keep 250,28 || { test ! -e new.mkv; "
          "exit 7; }");
  EXPECT_EQ(result.status, 7);
  EXPECT_THAT(result.output, HasSubstr("--keep 250,28: no face is there"));
}

TEST_F(FollowingTest, OfTwoThatCrossTheOtherIsNeverSharp) {
  Film("100+4*round(t*30):48", "220-4*round(t*30):48");
  EXPECT_THAT(Blur("--keep 108,60"),
              testing::ContainsRegex("cannot be told from another face from 0:00.4"));
  EXPECT_THAT(Output("coloured out.mkv"), testing::MatchesRegex("#{10,14}\\.{16,20}\n"));
  EXPECT_EQ(Output("coloured out.mkv 'crop=8:8:224-4*n:56'"), Frames(0, 30));
  EXPECT_THAT(Blur("--keep 224,60@0.97"),
              HasSubstr("cannot be told from another face before 0:00."));
  EXPECT_EQ(Output("coloured out.mkv 'crop=8:8:224-4*n:56'"), Frames(0, 30));
}

TEST_F(FollowingTest, AFalseAlarmOverAKeptFaceIsNamedWithTheKeepThatRemovesIt) {
  Film("100:48", "260:48");
  Output(R"(printf '%s\n' id,time,x,y,width,height face,{0,1},96,48,24,24 \
      alarm,{0,1},40,10,120,110 other,{0,1},256,48,24,24 >boxes.csv)");
  // For the boxes' sizes, this point is nearer to the middle of the alarm.
  const std::string blur = "gaussianpsf in.mkv out.mkv --boxes boxes.csv --keep 112,58 $fill ";
  EXPECT_THAT(Output(blur), HasSubstr("nobody else up to 0:01.00, add --keep 100,65@0:00.02\n"));
  EXPECT_EQ(Output("coloured out.mkv"), Frames(0, 30));
  EXPECT_THAT(Output(blur + "--keep 100,65@0:00.02"), Not(HasSubstr("kept face")));
  EXPECT_EQ(Output("coloured out.mkv crop=160:128:0:0"), Frames(30, 0));
  EXPECT_EQ(Output("coloured out.mkv crop=160:128:160:0"), Frames(0, 30));
}

TEST_F(FollowingTest, AFaceIsNotKeptAcrossADissolve) {
  Output(R"(
      convert ground.png -crop 128x96+140+40 +repage -fill blue -draw 'rectangle 56,40 63,47' PNG24:a.png
      convert -seed 1 -size 16x12 xc: +noise Random -channel R -separate +channel -threshold 50% +level 45%,100% -scale 800% \
        -colorspace sRGB -fill blue -draw 'rectangle 56,40 63,47' PNG24:b.png
      ff -loop 1 -r 10 -t 3 -i a.png -loop 1 -r 10 -t 2 -i b.png -lavfi xfade=duration=0.8:offset=2 -c:v ffv1 -pix_fmt yuv444p in.mkv)");
  EXPECT_THAT(Blur("--keep 60,44"), HasSubstr("cannot be told from another face from"));
  EXPECT_THAT(Output("coloured out.mkv"), testing::MatchesRegex("#{10,20}\\.{20,30}\n"));
  EXPECT_THAT(Output(R"(
      printf '%s\n' id,time,x,y,width,height a,0,52,36,16,16 a,3.9,52,36,16,16 >boxes.csv
      gaussianpsf in.mkv out.mkv --boxes boxes.csv --keep 60,44 $fill; coloured out.mkv)"),
              testing::ContainsRegex("cannot be told.*\n#{10,20}\\.{20,30}\n"));
}

// Too slow to show within a second, or of the face alone.
TEST_F(FollowingTest, NorAcrossASlowOrASmallOne) {
  Output(R"(
      convert "$photograph" -crop 128x96+140+40 +repage PNG24:a.png
      convert a.png -rotate 180 PNG24:all.png
      convert a.png '(' all.png -crop 32x32+44+28 ')' -flatten PNG24:face.png
      printf '%s\n' id,time,x,y,width,height a,{0,5.9},44,28,32,32 >boxes.csv)");
  for (const auto& [other, seconds] : {std::pair("all", "4"), {"face", "1"}}) {
    Output(R"(ff -loop 1 -r 10 -t 6 -i a.png -loop 1 -r 10 -t 5 -i $1.png \
        -lavfi xfade=duration=$2:offset=1 -c:v ffv1 -pix_fmt yuv444p in.mkv)",
           {other, seconds});
    EXPECT_THAT(Output("gaussianpsf in.mkv out.mkv --boxes boxes.csv --keep 60,44"),
                testing::ContainsRegex("another face from 0:0(0\\.|1\\.[0-2])"))
        << other;
  }
}

TEST_F(FollowingTest, ASlowPanIsNoDissolveEvenIfTheBoxChangesItsShape) {
  EXPECT_THAT(Output(R"(
      ff -loop 1 -r 10 -t 4 -i "$photograph" -vf format=gray,crop=320:240:2*n:0 -c:v ffv1 in.mkv
      printf '%s\n' id,time,x,y,width,height a,0,170,60,110,130 a,1,150,90,110,70 a,2,130,60,110,130 \
        a,3.9,92,60,110,130 >boxes.csv
      gaussianpsf in.mkv out.mkv --boxes boxes.csv --keep 225,125)"),
              HasSubstr("holds from 0:00.00 to 0:04.00\n"));
}

TEST_F(FollowingTest, OnlyASureFaceSatisfiesRoiRequired) {
  Output(R"(convert -size 128x64 xc:white -fill blue -draw 'rectangle 24,24 31,31' in.png)");
  for (const char* words :
       {"--face-threshold 1", "--face-threshold 1 --follow 80,10,30,40",
        "--face-threshold 1 --keep 28,28", "--detector 'gaussianpsffaces threshold=1'"}) {
    EXPECT_THAT(
        Output(
            R"(GAUSSIANPSF_FACE_MODEL=tiny.onnx gaussianpsf in.png out.png roi-required=true $fill )" +
            std::string(words) + "; levels out.png null"),
        testing::ContainsRegex("and 1 doubtful one.*\n0\n"))
        << words;
  }
}

TEST_F(FollowingTest, AnEditedBoxesFileIsNotLost) {
  Film("20:16", "20:56");
  Blur("--save-boxes boxes.csv");
  EXPECT_THAT(Blur("--save-boxes boxes.csv; echo edited >>boxes.csv"), Not(HasSubstr("is kept")));
  EXPECT_THAT(Blur("--save-boxes boxes.csv; tail -n1 boxes.csv~"),
              testing::ContainsRegex("is kept as boxes.csv~.*\nedited\n"));
}

TEST_F(FollowingTest, AnIdDoesNotDependOnWhatIsKept) {
  Film("20:16", "20:56");
  Blur("--save-boxes all.csv");
  Blur("--save-boxes upper.csv --keep 28,68");
  Blur("--save-boxes lower.csv --keep 28,28");
  EXPECT_EQ(Output("sort -u upper.csv lower.csv"), Output("sort all.csv"));
}

TEST_F(FollowingTest, ASignThatMovesByItselfIsFollowedThoughPlainOrLooselyBoxed) {
  for (const auto& [print, box] :
       {std::pair("null", "20,60,30,16"), {"drawgrid=9:7:3:2:white", "12,52,46,32"}}) {
    EXPECT_EQ(Output(R"sh(
        ff -loop 1 -r 15 -t 3 -i ground.png -f lavfi -i "color=magenta:s=30x16,$1" -c:v ffv1 -lavfi \
          "crop=320:128:0:300[g];[g][1]overlay=20+5*round(t*15):60:shortest=1:format=yuv444" in.mkv
        gaussianpsf in.mkv out.mkv --follow $2@0 $fill 2>/dev/null; coloured out.mkv)sh",
                     {print, box}),
              Frames(0, 45))
        << box;
  }
}

TEST_F(FollowingTest, AFaceThatIsSeenOnceIsFollowedBothWaysWithinItsShot) {
  // It is yellow, and no face, in all frames but one. The picture pans, between two cuts.
  Output(R"sh(
      ff -loop 1 -r 10 -t 2 -i ground.png -c:v ffv1 -vf "format=yuv444p,drawbox=200:120:8:8:yellow:fill,
        drawbox=200:120:8:8:blue:fill:enable='eq(n,8)',crop=256:128:8*n:64,negate=enable='not(between(n,3,14))'" in.mkv)sh");
  Output(
      "gaussianpsf in.mkv out.mkv --face-model tiny.onnx --face-threshold 0.85 --save-boxes "
      "boxes.csv $fill");
  EXPECT_EQ(Output("coloured out.mkv trim=start_frame=3:end_frame=15"), Frames(0, 12));
  EXPECT_THAT(
      Output(
          R"(awk -F, '{ last[$1] = $2 } !($1 in first) { first[$1] = $2 } END { for (id in last) print first[id], last[id] }' boxes.csv)"),
      HasSubstr("0.300 1.400"));
}

TEST_F(FollowingTest, SmallFacesAreHiddenInAShortClipOf4K) {
  Output(R"(
      convert -size 3840x2160 xc:gray70 -fill blue -draw 'rectangle 20,20 33,33 rectangle 3800,2130 3813,2143
        rectangle 1913,1073 1926,1086 rectangle 661,377 674,390 rectangle 2555,700 2568,713' large.png
      ff -loop 1 -i large.png -frames 4 -preset ultrafast -qp 0 -pix_fmt yuv420p in.mkv)");
  ASSERT_EQ(Output("coloured in.mkv"), Frames(4, 0));
  Blur("");
  EXPECT_EQ(Output("coloured out.mkv"), Frames(0, 4));
}

TEST_F(FollowingTest, ASignIsHiddenThroughFiveSecondsOfPanningZoomingAndRolling) {
  Output(R"sh(
      convert "$photograph" -colorspace gray -resize 200% -colorspace sRGB -type TrueColor -fill magenta -draw 'rectangle 472,492 551,531' \
        -fill white -draw 'rectangle 480,500 489,523 rectangle 500,500 519,507 circle 535,514 535,522' sign.png
      c='0.3*sin(1.3*in/30)' z='(0.55+0.15*sin(1.7*in/30))' x='512+120*sin(1.9*in/30)' y='512+50*sin(2.3*in/30)'
      corner() { echo "x$1='$x+$z*(($2)*cos($c)-($3)*sin($c))':y$1='$y+$z*(($2)*sin($c)+($3)*cos($c))'"; }
      ff -loop 1 -r 30 -t 5 -i sign.png -preset veryfast -pix_fmt yuv420p -vf "format=yuv420p,perspective=eval=frame:$(corner 0 -512 -288):$(
        corner 1 512 -288):$(corner 2 -512 288):$(corner 3 512 288),scale=480:270,setsar=1" in.mkv)sh");
  ASSERT_EQ(Output("coloured in.mkv"), Frames(150, 0));
  EXPECT_THAT(Output(R"sh(
      box=$(ff -i in.mkv -vf "select='eq(n,75)'" -frames 1 -f image2pipe -c:v png - |
        convert - -fx 'r-g>0.4' -trim -format '%[fx:page.x],%[fx:page.y],%w,%h' info:)
      gaussianpsf in.mkv out.mkv --follow $box@2.5 --save-boxes boxes.csv $fill)sh"),
              HasSubstr("is followed from 0:00.00 to 0:04.97"));
  EXPECT_EQ(Output("coloured out.mkv"), Frames(0, 150));
  // The sign is at most 94 pixels wide.
  EXPECT_LT(Number("tail -n +2 boxes.csv | cut -d, -f5 | sort -n | tail -n1"), 125);
}

TEST_F(FollowingTest, ASavedFileGivesTheSameResultAgainWithNoModel) {
  Film("20+4*round(t*30):16", "220-8*floor(t*15):56");
  Blur("--keep 28,28 --follow 10,90,40,30@0.3 --save-boxes boxes.csv --box 280,0,30,30");
  EXPECT_EQ(Output(R"(
      gaussianpsf in.mkv again.mkv --boxes boxes.csv --box 280,0,30,30 --save-boxes copy.csv $fill
      cmp <(sort boxes.csv) <(sort copy.csv); psnr out.mkv again.mkv; head -n1 boxes.csv)"),
            "99\nid,time,x,y,width,height\n");
}

TEST_F(FollowingTest, AFixedBoxStaysARectangleAndAFaceAnEllipse) {
  EXPECT_EQ(Output(R"(
      convert -size 128x64 xc:white -fill blue -draw 'rectangle 24,24 31,31' in.png
      for words in '--face-model tiny.onnx' '--box 80,10,30,40' '--face-model tiny.onnx --box 80,10,30,40'; do
        gaussianpsf in.png $((++n)).png $words $fill 2>/dev/null
      done
      convert 1.png 2.png -compose darken -composite both.png; compare -metric AE both.png 3.png null:)"),
            "0");
}

TEST_F(FollowingTest, BothPassesShowProgressOnATerminal) {
  Film("20:16", "20:56");
  EXPECT_THAT(
      Output(
          R"(python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' gaussianpsf in.mkv out.mkv --face-model tiny.onnx </dev/null)"),
      testing::ContainsRegex("looking: 50%.*blurring: 50%"));
}

}  // namespace
}  // namespace gaussianpsf::test
