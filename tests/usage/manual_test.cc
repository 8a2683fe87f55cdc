// Runs the manual's pipelines as they are written.
#include <glib.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using ManualTest = ShellTest;
using testing::HasSubstr;
using testing::Not;

bool DetectorIsBuilt() {
  return std::filesystem::exists(std::filesystem::path(g_getenv("BUILD")) /
                                 "plugin/libgstgaussianpsffaces.so");
}

// The shell blocks of the README and the docs that have this text.
std::vector<std::string> Blocks(const std::string& with) {
  const std::filesystem::path source = g_getenv("SOURCE");
  std::vector<std::filesystem::path> pages = {source / "README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(source / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::vector<std::string> blocks;
  for (const std::filesystem::path& page : pages) {
    std::ifstream text(page);
    for (std::string line; std::getline(text, line);) {
      if (line != "```sh") continue;
      std::string block;
      while (std::getline(text, line) && line != "```") block += line + "\n";
      const bool built = DetectorIsBuilt() || block.find("gaussianpsffaces") == std::string::npos;
      if (built && block.find(with) != std::string::npos) blocks.push_back(block);
    }
  }
  return blocks;
}

TEST_F(ManualTest, EveryPipelineRunsWithoutAWarning) {
  Output(R"(make_clip in.mp4; ln -s "$SOURCE/docs" docs; mkdir build; ln -s "$BUILD" build/demo)");
  Output(R"("$BUILD/tests/usage/tiny-network" >tiny.onnx)");
  const std::vector<std::string> pipelines = Blocks("gst-launch-1.0");
  EXPECT_GE(pipelines.size(), 8);
  for (const std::string& pipeline : pipelines) {
    constexpr const char* kElsewhere =
        R"(udpsrc(?! address=127\.0\.0\.1 )|udpsink(?! host=127\.0\.0\.1 ))";
    ASSERT_FALSE(g_regex_match_simple(kElsewhere, pipeline.c_str(), {}, {}))
        << "not on loopback: " << pipeline;
    const std::string output = Output(R"(
        source "$SOURCE/tests/usage/stand_ins.sh"
        export LC_ALL=C GST_PLUGIN_PATH=$BUILD/plugin
        export GAUSSIANPSF_FACE_MODEL=${real_model:-tiny.onnx}
        )" + pipeline);
    EXPECT_THAT(output, testing::AllOf(HasSubstr("Got EOS"), Not(HasSubstr("WARNING"))))
        << pipeline;
  }
  // The flag's star is blurred away, the face is not, and the fill is black.
  EXPECT_EQ(Output(R"sh(
      changed() {
        convert "$1" "$photograph" -crop "$2" -compose difference -composite -format '%[fx:mean>0.03]' info:
      }
      convert filled.png -crop 60x60+195+85 -format '%[fx:maxima]' info:
      changed portrait.png 30x30+20+50
      changed portrait.png 60x60+195+85)sh"),
            "010");
  EXPECT_EQ(Output("probe wide.mp4 stream=width,height"), "1280 720\n");
}

TEST_F(ManualTest, TheLinesForAVaryingBlurGiveItsPictures) {
  if (Run(R"(test -e "$BUILD/tools/cli/gaussianpsf")").status != 0) {
    GTEST_SKIP() << "the command is not built";
  }
  Output(R"(ln -s "$SOURCE/docs" docs)");
  for (const std::string& line : Blocks("gaussianpsf docs/images/")) {
    EXPECT_EQ(Output(line), "") << line;
  }
  EXPECT_EQ(Output(R"(
      for picture in tilt-shift.jpg corners.png depth.jpg; do
        convert $picture docs/images/$picture -compose difference -composite -format '%[fx:mean<0.002]' info:
      done)"),
            "111");
}

TEST_F(ManualTest, ThePythonProgramBlursItsCorner) {
  EXPECT_EQ(Output(R"sh(
      export GST_PLUGIN_PATH=$BUILD/plugin
      block python | sed 's/num-buffers=1/& pattern=checkers-8/' | /usr/bin/python3
      for corner in 160x120+0+0 160x120+160+120; do
        convert corner.png -alpha off -crop $corner -channel G -format '%[fx:standard_deviation>0.1]' info:
      done)sh"),
            "01");
}

TEST_F(ManualTest, EveryLinkLeadsToAFileAndAHeading) {
  EXPECT_EQ(Output(R"sh(
      anchors() { sed -nE 's/^#+ //p' "$1" | tr -cd '[:alnum:] \n-' | tr '[:upper:] ' '[:lower:]-'; }
      links=0
      for page in "$SOURCE"/README.md "$SOURCE"/docs/*.md; do
        for link in $(grep -oP '(\]\(|src=")\K(?!https:)[^)"]+' "$page"); do
          file=${page%/*}/${link%#*}
          [[ $link != '#'* ]] || file=$page
          [[ -f $file && ($link != *'#'* || $(anchors "$file" | grep -cxF "${link#*#}") != 0) ]] ||
            echo "$page: $link"
          ((++links))
        done
      done
      echo $((links > 50)))sh"),
            "1\n");
}

TEST_F(ManualTest, TheReferenceNamesEveryProperty) {
  EXPECT_EQ(Output(R"(
      properties=$(GST_PLUGIN_PATH=$BUILD/plugin gst-inspect-1.0 gaussianpsf |
        sed -nE '/^Element Properties/,$s/^  ([a-z-]+) +:.*/\1/p')
      for word in $properties; do
        grep -qF -- "\`$word\`" "$SOURCE/docs/reference.md" || [[ $word == parent ]] || echo "$word"
      done
      wc -w <<<"$properties")"),
            "36\n");
}

TEST_F(ManualTest, TheCombinerLogsWhichSideBufferEachFrameGot) {
  EXPECT_THAT(Output(R"(
      LC_ALL=C GST_DEBUG=gaussianpsfcombiner:5 GST_PLUGIN_PATH=$BUILD/plugin gst-launch-1.0 \
        videotestsrc num-buffers=9 ! video/x-raw,framerate=10/1 ! gaussianpsfcombiner name=c max-age=0.2 ! fakesink \
        videotestsrc num-buffers=2 ! video/x-raw,framerate=5/1 ! c.boxes_0)"),
              testing::AllOf(
                  HasSubstr("frame 0.500 gets boxes_0's buffer of 0.200, aged 0.100"),
                  HasSubstr("frame 0.600 does not get boxes_0's buffer of 0.200: it is too old")));
}

TEST_F(ManualTest, TheModelIsFoundWhereTheManualSays) {
  if (!DetectorIsBuilt()) GTEST_SKIP() << "the detector is not built";
  EXPECT_THAT(Output(R"sh(
      export GST_PLUGIN_PATH=$BUILD/plugin XDG_DATA_HOME=$PWD/home XDG_DATA_DIRS=$PWD/a:$PWD/b GAUSSIANPSF_FACE_MODEL=
      try() {
        gst-launch-1.0 videotestsrc num-buffers=1 ! gaussianpsffaces "$@" ! fakesink 2>&1 |
          grep -oE 'Got EOS|There is no face model|[a-z]+(/gaussianpsf/yunet)?\.onnx is no face model' || true
      }
      export LC_ALL=C
      mkdir -p {home,b}/gaussianpsf
      try
      "$BUILD/tests/usage/tiny-network" >b/gaussianpsf/yunet.onnx
      try
      touch home/gaussianpsf/yunet.onnx
      try
      export GAUSSIANPSF_FACE_MODEL=named.onnx
      try
      try model=b/gaussianpsf/yunet.onnx)sh"),
              "There is no face model\nGot EOS\nhome/gaussianpsf/yunet.onnx is no face model\n"
              "named.onnx is no face model\nGot EOS\n");
}

}  // namespace
}  // namespace gaussianpsf::test
