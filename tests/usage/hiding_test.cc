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
      gaussianpsf phone.mov out.mp4 --faces)"),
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

TEST_F(HidingTest, WithNoModelItSaysWhatItUsesAndHowToDoBetter) {
  EXPECT_THAT(Output(R"(gaussianpsf "$photograph" out.png --faces)"),
              testing::MatchesRegex("gaussianpsf: facedetect[^\n]*(yunet.onnx|this build "
                                    "lacks)[^\n]*\ngaussianpsf: the picture[^\n]*\n"));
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

// The tiny network takes blue for a face.
TEST_F(NetworkTest, AFaceIsHiddenFromHalfASecondBeforeUntilASecondAfter) {
  const std::string said = Output(R"sh(
      ff -f lavfi -i "color=gray:s=128x96:r=10:d=3,drawbox=48:32:32:32:blue:fill:enable='eq(n,10)'" in.mp4
      gaussianpsf in.mp4 out.mp4 --face-model tiny.onnx normalize=false amplitude=0)sh");
  EXPECT_THAT(said, testing::AllOf(HasSubstr("29 of 30 frames"),
                                   HasSubstr("0:00.00-0:01.00 0:01.10-0:03.00"),
                                   testing::Not(HasSubstr("facedetect"))));
  EXPECT_EQ(
      Output(
          R"sh(ff -i out.mp4 -vf crop=2:2:64:48,scale=1:1 -pix_fmt gray -f rawvideo - | od -An -v -tu1 -w1 |
      awk '{ printf ($1 < 20 ? "#" : ".") }')sh"),
      ".....################.........");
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
