// All times that the command takes or prints are those that a player shows for IN.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using TimesTest = ShellTest;
using testing::HasSubstr;

TEST_F(TimesTest, ARecordingThatBeginsBetweenKeyFramesCountsFromItsStart) {
  for (const char* sound : {"-c:a mp2 -b:a 32k", "-an"}) {
    // The flash is in one frame, whose time in a player is then asked of FFmpeg.
    EXPECT_THAT(Output(R"sh(
        ff -f lavfi -i "color=gray:s=96x64:r=10:d=6,drawbox=c=white:t=fill:enable='eq(n,45)'" -f lavfi -i sine=d=6 \
          -g 30 -sc_threshold 0 -c:v libx264 $1 whole.ts
        tail -c +$(($(stat -c %s whole.ts) / 940 * 188 + 1)) whole.ts >x.ts
        flash() { ffprobe -v fatal -f lavfi movie=x.ts,signalstats -show_entries frame=pts_time:frame_tags=lavfi.signalstats.YAVG -of csv=p=0; }
        start=$(ffprobe -v fatal x.ts -show_entries format=start_time -of csv=p=0)
        at=$(flash | awk -F, -v start=$start '$2 > 200 { printf "%.2f", $1 - start + 0.05 }')
        gaussianpsf x.ts out.mp4 --box 0,0,100%,100%@$at-$at $fill 2>/dev/null
        darkness out.mp4 null)sh",
                       {sound}),
                "...............#..............\n")
        << sound;
  }
}

TEST_F(TimesTest, SoundThatBeginsFirstStartsTheClockEvenIfThatWraps) {
  for (const char* offset : {"0", "95440"}) {
    EXPECT_EQ(Output(R"(
        ff -itsoffset 1 -f lavfi -i color=white:s=32x32:r=2:d=4 -f lavfi -i sine=d=5 -fps_mode passthrough -c:v libx264 -output_ts_offset $1 x.ts
        gaussianpsf x.ts out.mkv --box 0,0,32,32@2.2-2.4 $fill; darkness out.mkv null)",
                     {offset}),
              "..#.....\n")
        << offset;
  }
}

TEST_F(TimesTest, FramesAfterRepeatedTimesKeepTheirOwn) {
  Output(
      R"sh(ff -f lavfi -i color=white:s=96x64:r=10:d=1 -vf "settb=1/1000,setpts='gt(N,0)*(300+33*max(N-3,0))'" \
      -fps_mode passthrough -enc_time_base 1/1000 -c:v libvpx x.webm)sh");
  EXPECT_EQ(Output(R"(
      gaussianpsf x.webm out.mkv --box 0,0,100%,100%@0.3-0.4 $fill
      darkness out.mkv null; probe out.mkv frame=pts_time | sed 's/000\b//g')"),
            ".######...\n0.000 0.300 0.301 0.302 0.333 0.366 0.399 0.432 0.465 0.498\n");
  EXPECT_EQ(
      Output("gaussianpsf x.webm out.mkv --box 0,0,100%,100%@0.3-0.3 $fill; darkness out.mkv null"),
      ".###......\n");
}

TEST_F(TimesTest, AnEditAtAnotherSpeedIsRefusedByName) {
  const Result result = Run(R"(
      make_clip x.mov -an; put x.mov $(($(offset_of x.mov elst) + 20)) '\0\0\x80\0'; gaussianpsf x.mov out.mp4)");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("edit list changes the speed"));
}

TEST_F(TimesTest, AnEditsLastFrameMayBeDecodedAfterItsEnd) {
  EXPECT_EQ(Number(R"(
      ff -f lavfi -i testsrc2=s=96x64:r=30 -frames 5 -bf 3 -b_strategy 0 -movflags negative_cts_offsets -movie_timescale 600 x.mp4
      put x.mp4 $(($(offset_of x.mp4 elst) + 12)) '\0\0\0\x50'
      gaussianpsf x.mp4 out.mp4; frames out.mp4)"),
            4);
}

TEST_F(TimesTest, SoundGoesOnAtItsTimeAfterALongPause) {
  EXPECT_NEAR(std::stod(Output(R"sh(
      ff -f lavfi -i color=s=32x32:d=0.1 -f lavfi -i "sine=r=8000:d=2,asetpts='PTS+gte(T,1)*500/TB'" -c:a pcm_s16le x.mkv
      gaussianpsf x.mkv out.webm 2>/dev/null; probe out.webm format=duration)sh")),
              502, 0.03);
}

}  // namespace
}  // namespace gaussianpsf::test
