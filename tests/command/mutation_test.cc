// The parsers that are ours, on files with seeded damage. The sanitizers see the rest.
#include <gmock/gmock.h>

#include <array>
#include <fstream>
#include <functional>
#include <random>

#include "tests/usage/shell.h"
#include "tools/cli/base/atoms.h"
#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/tags.h"
#include "tools/cli/stills/codecs.h"
#include "tools/cli/stills/still.h"

namespace gaussianpsf::cli {
namespace {

class MutationTest : public test::ShellTest {
 protected:
  MutationTest() {
    gst_init(nullptr, nullptr);
    TakeOverLog();
    Output(R"(
        ff -i "$photograph" -vf scale=48:32 small.png
        ff -loop 1 -i small.png -f lavfi -i sine=r=8000 -t 0.2 -pix_fmt yuv420p -threads 1 small.mp4
        printf '1\n00:00:00,000 --> 00:00:00,100\nA <i>line</i>\n' >line.srt)");
  }

  // Each mutant of the file that the script makes is read, or is a Failure; and some are each.
  void Check(const std::string& script, int rounds,
             const std::function<void(const std::string&)>& read) {
    SCOPED_TRACE(script);
    const std::string path = Output("rm -f x.*; " + script + R"(; printf %s "$PWD"/x.*)");
    const Bytes whole = Input(path).Read(0, 1 << 20);
    read(path);
    std::mt19937 random(1);
    int refused = 0;
    for (int round = 0; round < rounds; ++round) {
      std::ofstream(path, std::ios::binary) << AsText(Mutant(whole, random));
      try {
        read(path);
      } catch (const Failure&) {
        ++refused;
      }
    }
    EXPECT_THAT(refused, testing::AllOf(testing::Gt(0), testing::Lt(rounds)));
  }

 private:
  static Bytes Mutant(Bytes bytes, std::mt19937& random) {
    constexpr std::array<std::uint8_t, 5> kEdges = {0, 1, 0x7F, 0x80, 0xFF};
    for (unsigned changes = 1 + random() % 3; changes > 0; --changes) {
      // Headers and indexes lie near the ends.
      const std::size_t depth = random() % std::min<std::size_t>(bytes.size(), 64U << random() % 8);
      bytes[random() % 2 == 0 ? depth : bytes.size() - 1 - depth] =
          random() % 2 == 0 ? kEdges.at(random() % 5) : random();
    }
    if (random() % 8 == 0) bytes.resize(random() % bytes.size());
    return bytes;
  }
};

TEST_F(MutationTest, Pictures) {
  for (const char* name : {"gif", "bmp", "ppm", "tif", "png", "jpg"}) {
    Check(std::string("ff -i small.png x.") + name, 300, ReadStill);
  }
}

TEST_F(MutationTest, Tiles) {
  Check(
      "ff -i small.png -s 128x128 big.png; avifenc -s 10 -j 1 --irot 1 --grid 2x2 big.png x.avif "
      "&>/dev/null",
      2000, [](const std::string& path) {
        Input file(path);
        Bytes bytes = file.Read(0, file.size());
        UnturnTiles(file, bytes);
        RequireWholeAtoms(file);
      });
}

TEST_F(MutationTest, ContainersAndTheirTracks) {
  Litter litter;
  const auto carry = [&](const std::string& path) {
    Contents contents = Survey(path);
    const cli::Output output({path + ".mkv", FileKind::kMkv, false}, litter);
    Muxer muxer(output, contents.left_out);
    Carried carried(contents, muxer);
    CopyFileTags(contents, muxer.file());
    muxer.Start();
    carried.Advance(kForever);
  };
  for (const char* making :
       {"ff -i small.mp4 -i line.srt -c copy -c:s mov_text x.mp4; edit_mp4 x.mp4 crop 20 20 1 1",
        "ff -i small.mp4 -i line.srt -c:v copy -c:a libvorbis -c:s ass -bitexact x.mkv",
        "ff -i small.mp4 -c copy x.ts",
        "ff -i small.mp4 -c:v libvpx -c:a libopus -bitexact x.ogv"}) {
    Check(making, 250, carry);
  }
}

}  // namespace
}  // namespace gaussianpsf::cli
