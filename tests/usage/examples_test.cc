#include <gmock/gmock.h>

#include <set>
#include <sstream>
#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using ExamplesTest = ShellTest;

TEST_F(ExamplesTest, OwnRegionsBlursItsMovingRectangle) {
  std::ostringstream expected;
  for (int i = 0; i < 5; ++i) {
    expected << "frame " << i << ": " << 80 * 20 << " pixels changed, from x=" << 40 + 30 * i
             << "\n";
  }
  EXPECT_EQ(Output(R"("$BUILD/plugin/examples/own-regions")"), expected.str());
}

TEST_F(ExamplesTest, OwnMasksAnswersEveryFrameAndEnds) {
  EXPECT_EQ(Output(R"(GST_PLUGIN_FEATURE_RANK=fakevideosink:MAX G_DEBUG=fatal-warnings \
      timeout 60 "$BUILD/plugin/examples/own-masks" | grep -c 'has [1-9][0-9][0-9] pixels')"),
            "30\n");
}

TEST_F(ExamplesTest, CameraPreviewAnimatesSigma) {
  std::istringstream lines(Output(R"(GST_PLUGIN_FEATURE_RANK=videotestsrc:MAX,fakevideosink:MAX \
      LC_ALL=C G_DEBUG=fatal-warnings "$BUILD/plugin/examples/camera-preview" 2)"));
  std::set<double> sigmas;
  std::string word;
  for (double sigma = 0; lines >> word >> sigma;) sigmas.insert(sigma);
  EXPECT_GE(sigmas.size(), 2);
  EXPECT_THAT(sigmas, testing::Each(testing::Le(30)));
}

TEST_F(ExamplesTest, PythonSetsRegionsBoxesAndMasks) {
  EXPECT_EQ(
      Output(R"(GST_PLUGIN_PATH=$BUILD/plugin "$SOURCE/plugin/examples/regions_and_masks.py")"),
      "regions: 200 pixels changed\na box on the frame: 300 pixels changed\n"
      "a white mask: 4096 pixels changed\n");
}

TEST_F(ExamplesTest, PythonReadsEveryFaceOfAFrame) {
  if (Run(R"(test -e "$BUILD/plugin/libgstgaussianpsffaces.so")").status != 0) {
    GTEST_SKIP() << "the detector is not built";
  }
  EXPECT_EQ(Output(R"(
      "$BUILD/tests/usage/tiny-network" >tiny.onnx
      convert -size 128x64 xc:white -fill blue -draw 'rectangle 24,24 31,31 rectangle 80,24 87,31' PNG24:in.png
      GAUSSIANPSF_FACE_MODEL=tiny.onnx GST_PLUGIN_PATH=$BUILD/plugin "$SOURCE/plugin/examples/read_faces.py" in.png |
        grep -o '([0-9]*,' | xargs)"),
            "(0, (1,\n");
}

}  // namespace
}  // namespace gaussianpsf::test
