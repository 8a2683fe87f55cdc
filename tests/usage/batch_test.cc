// The command on several files, as it is meant to be and by mistake.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class BatchTest : public ShellTest {
 protected:
  BatchTest() {
    Output(
        R"(convert "$photograph" -resize 64x64 a.jpg; convert a.jpg -negate b.jpg; cp b.jpg b.copy)");
  }
};

TEST_F(BatchTest, EachFileKeepsItsNameAndItsKindOrTheNearest) {
  EXPECT_EQ(Output(R"(
      mkdir more; cp b.jpg more/a.jpg; cp a.jpg x=1.JPEG
      heif-enc b.jpg -o a.heic &>/dev/null; convert a.jpg c.tif
      make_clip d.ts -t 0.2; ff -i d.ts -c copy e.mkv; ff -i d.ts -t 0.1 f.gif
      gaussianpsf --into new/folder a.heic a.jpg more/a.jpg x=1.JPEG sigma=3 c.tif d.ts e.mkv f.gif 2>/dev/null
      cd new/folder
      is_blur_of ../../a.jpg a.jpg 3; is_blur_of ../../b.jpg a-2.jpg 3; is_blur_of ../../b.jpg a-3.jpg 3
      LC_ALL=C ls -A | xargs)"),
            "a-2.jpg a-3.jpg a.jpg c.png d.mp4 e.mkv f.mp4 x=1.JPEG\n");
}

TEST_F(BatchTest, AFileThatFailsIsNamedAndTheRestGoOn) {
  const Result result = Run(R"(
      head -c 500 a.jpg >cut.jpg; convert a.jpg -resize 8x8 small.jpg
      gaussianpsf --into out cut.jpg gone.jpg small.jpg b.jpg --box 20,20,9,9)");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output,
              testing::MatchesRegex("gaussianpsf: cut.jpg is damaged[^\n]*\ngaussianpsf: gone.jpg: "
                                    "No such[^\n]*\ngaussianpsf: small.jpg: --box[^\n]*\n"));
  EXPECT_EQ(Output("ls -A out"), "b.jpg\n");
  EXPECT_EQ(Run("gaussianpsf --into out a.jpg sigmaa=3").status, 2);
  EXPECT_EQ(Run("gaussianpsf --into out").status, 2);
}

TEST_F(BatchTest, NoInputIsOverwritten) {
  for (const char* words :
       {"--into . b.jpg", "--into linked b.jpg --force", "--into . other/b.jpg --mask b.jpg"}) {
    const Result result =
        Run("mkdir -p other; cp a.jpg other/b.jpg; ln -sfn . linked; gaussianpsf $1", {words});
    EXPECT_EQ(result.status, 1) << words;
    EXPECT_THAT(result.output, HasSubstr("would overwrite"));
    Output("cmp b.jpg b.copy");
  }
}

TEST_F(BatchTest, TheSecondNameOfAWildcardIsKept) {
  EXPECT_THAT(Output("gaussianpsf *.jpg sigma=3; cmp b.jpg~ b.copy; is_blur_of a.jpg b.jpg 3"),
              HasSubstr("kept as b.jpg~"));
  EXPECT_THAT(Output("cp a.jpg b.jpg; gaussianpsf *.jpg; cmp b.jpg~ b.copy; cmp b.jpg.~2~ a.jpg"),
              HasSubstr("b.jpg.~2~"));
  EXPECT_THAT(
      Output("mkdir out; cp b.copy out/a.jpg; gaussianpsf --into out a.jpg; cmp out/a.jpg~ b.copy"),
      HasSubstr("kept as"));
  EXPECT_THAT(Run("cp a.jpg c.jpg; gaussianpsf *.jpg").output, HasSubstr("use --into"));
}

TEST_F(BatchTest, NothingIsKeptOfItsOwnFilesOrWithForceOrElsewhere) {
  EXPECT_EQ(Output(R"(
      make_clip in.mp4 -t 0.2 -an; convert a.jpg in.png
      for kind in mov mkv webm; do ff -i in.mp4 in.$kind; done
      for kind in png mp4 mov mkv webm; do gaussianpsf in.$kind out.$kind; gaussianpsf in.$kind out.$kind; done
      gaussianpsf a.jpg b.jpg --force; gaussianpsf a.jpg b.jpg
      mkdir other; cp b.copy other/b.jpg; cp b.copy c.png
      gaussianpsf a.jpg other/b.jpg; gaussianpsf a.jpg c.png
      find . -name '*~')"),
            "");
}

}  // namespace
}  // namespace gaussianpsf::test
