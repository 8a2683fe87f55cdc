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

// The shell blocks of the README and the docs that launch a pipeline.
std::vector<std::string> Pipelines() {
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
      if (block.find("gst-launch-1.0") != std::string::npos) blocks.push_back(block);
    }
  }
  return blocks;
}

TEST_F(ManualTest, EveryPipelineRunsWithoutAWarning) {
  Output(R"(make_clip in.mp4; ln -s "$SOURCE/docs" docs; mkdir build; ln -s "$BUILD" build/demo)");
  const std::vector<std::string> pipelines = Pipelines();
  EXPECT_GE(pipelines.size(), 8);
  for (const std::string& pipeline : pipelines) {
    constexpr const char* kElsewhere =
        R"(udpsrc(?! address=127\.0\.0\.1 )|udpsink(?! host=127\.0\.0\.1 ))";
    ASSERT_FALSE(g_regex_match_simple(kElsewhere, pipeline.c_str(), {}, {}))
        << "not on loopback: " << pipeline;
    const std::string output = Output(R"(
        source "$SOURCE/tests/usage/stand_ins.sh"
        export LC_ALL=C GST_PLUGIN_PATH=$BUILD/plugin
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

TEST_F(ManualTest, TheReferenceNamesEveryProperty) {
  EXPECT_EQ(Output(R"(
      properties=$(GST_PLUGIN_PATH=$BUILD/plugin gst-inspect-1.0 gaussianpsf |
        sed -nE '/^Element Properties/,$s/^  ([a-z-]+) +:.*/\1/p')
      for word in $properties; do
        grep -qF -- "\`$word\`" "$SOURCE/docs/reference.md" || [[ $word == parent ]] || echo "$word"
      done
      wc -w <<<"$properties")"),
            "32\n");
}

}  // namespace
}  // namespace gaussianpsf::test
