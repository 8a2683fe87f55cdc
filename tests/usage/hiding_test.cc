// The command's --faces and --detector.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class HidingTest : public ShellTest {
 protected:
  HidingTest() { Output("make_clip in.mp4"); }
};

TEST_F(HidingTest, HidesAFaceInAPhonesClipAndCountsTheMisses) {
  EXPECT_THAT(
      Output(R"(
      ff -i in.mp4 -vf "drawbox=t=fill:enable='between(n,10,14)',transpose=clock" -crf 12 sideways.mp4
      mark_rotated sideways.mp4 90 phone.mov
      gaussianpsf phone.mov out.mp4 --detector 'facedetect display=false scale-factor=1.1')"),
      testing::AllOf(HasSubstr("5 of 25 frames had no detection"), HasSubstr("0:00.40-0:00.60")));
  EXPECT_LT(Number("psnr phone.mov out.mp4 crop=60:60:110:85"), 22);
  EXPECT_GE(Number("psnr phone.mov out.mp4 crop=20:240:300:0"), 40);
}

TEST_F(HidingTest, TakesAnyDetector) {
  EXPECT_THAT(Output("gaussianpsf in.mp4 out.mp4 --detector 'facedetect display=false'"),
              HasSubstr("0 of 25"));
  EXPECT_THAT(
      Output("gaussianpsf in.mp4 out.mp4 --detector 'facedetect display=false' roi-type=plate"),
      HasSubstr("25 of 25"));
}

TEST_F(HidingTest, ADetectorThatMovesThePictureIsRefused) {
  for (const char* mover :
       {"videoflip video-direction=90l", "videoflip video-direction=horiz", "videocrop left=100"}) {
    const Result result = Run(
        R"(gaussianpsf in.mp4 out.mp4 --detector "$1 ! videoconvert ! facedetect display=false")",
        {mover});
    EXPECT_EQ(result.status, 2) << mover;
    EXPECT_THAT(
        result.output,
        testing::MatchesRegex("gaussianpsf: --detector must leave the picture in place[^\n]*\n"));
  }
  EXPECT_EQ(Output("ls -A"), "in.mp4\n");
  EXPECT_THAT(Output(R"(gaussianpsf in.mp4 out.mp4 --detector \
      'videoscale ! video/x-raw,width=640,height=480 ! videobalance contrast=1.1 ! videoconvert ! facedetect display=false')"),
              HasSubstr("0 of 25"));
}

class NetworkTest : public ShellTest {
 protected:
  void SetUp() override {
    if (Run(R"(test -e "$BUILD/plugin/libgstgaussianpsffaces.so")").status != 0) {
      GTEST_SKIP() << "it is not built";
    }
    Output(R"("$BUILD/tests/usage/tiny-network" >tiny.onnx)");
  }
};

TEST_F(NetworkTest, WithNoModelFacesFailsAndSaysHowToGetOne) {
  for (const char* words : {"in.png out.png", "--into out in.png in.png"}) {
    const Result result =
        Run(R"(cp "$photograph" in.png; XDG_DATA_DIRS=$PWD gaussianpsf $1 --faces)", {words});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.output, testing::MatchesRegex("[^\n]*gaussianpsf --fetch-model\n"));
  }
  EXPECT_EQ(Output("ls -A"), "in.png\ntiny.onnx\n");
}

TEST_F(NetworkTest, AnotherFileIsNotFetchedAsTheModel) {
  for (const char* source : {"tiny.onnx", "$(serve)/tiny.onnx"}) {
    const Result result = Run(std::string("gaussianpsf --fetch-model=") + source);
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.output, HasSubstr("SHA-256"));
  }
  EXPECT_NE(Run(R"(test -e "$XDG_DATA_HOME")").status, 0);
  EXPECT_EQ(Run("gaussianpsf --fetch-model tiny.onnx").status, 2);
}

TEST_F(NetworkTest, TheRealModelIsFetchedToWhereFacesFindsIt) {
  if (Run(R"(test -e "$real_model")").status != 0) GTEST_SKIP() << "there is none at hand";
  EXPECT_THAT(
      Output(
          R"(gaussianpsf --fetch-model="$real_model"; gaussianpsf "$photograph" out.png --faces)"),
      HasSubstr("had a detection"));
}

TEST_F(NetworkTest, InvertedItSaysThatTheFacesStaySharp) {
  EXPECT_THAT(Output("convert -size 96x96 xc:blue in.png; gaussianpsf in.png out.png --face-model "
                     "tiny.onnx invert=true"),
              HasSubstr("faces stay sharp"));
}

// The tiny network takes blue for a face.
TEST_F(NetworkTest, AFaceIsHiddenFromASecondBeforeUntilASecondAfter) {
  const std::string said = Output(R"sh(
      ff -f lavfi -i "color=gray:s=128x96:r=10:d=3,drawbox=56:40:16:16:blue:fill:enable='eq(n,15)'" in.mp4
      gaussianpsf in.mp4 out.mp4 --face-model tiny.onnx normalize=false amplitude=0)sh");
  EXPECT_THAT(said, testing::AllOf(HasSubstr("29 of 30 frames"),
                                   HasSubstr("0:00.00-0:01.50 0:01.60-0:03.00"),
                                   testing::Not(HasSubstr("facedetect"))));
  EXPECT_EQ(
      Output(
          R"sh(ff -i out.mp4 -vf crop=2:2:64:48,scale=1:1 -pix_fmt gray -f rawvideo - | od -An -v -tu1 -w1 |
      awk '{ printf ($1 < 20 ? "#" : ".") }')sh"),
      ".....#####################....");
}

TEST_F(NetworkTest, TheModelIsFoundInItsUsualPlacesAndAWrongOneIsAFailure) {
  EXPECT_THAT(Output(R"(
      convert -size 96x96 xc:blue in.png
      GAUSSIANPSF_FACE_MODEL=tiny.onnx gaussianpsf in.png out.png --faces
      install -D tiny.onnx "$XDG_DATA_HOME/gaussianpsf/yunet.onnx"
      gaussianpsf in.png out.png --faces)"),
              testing::MatchesRegex("(gaussianpsf: the picture had a detection[^\n]*\n){2}"));
  const Result result =
      Run("gaussianpsf in.png new.png --face-model in.png || { test ! -e new.png; exit 7; }");
  EXPECT_EQ(result.status, 7);
  EXPECT_THAT(result.output, testing::MatchesRegex("gaussianpsf: in.png is no face model[^\n]*\n"));
}

}  // namespace
}  // namespace gaussianpsf::test
