// What goes along with a video: its sound in step, and what the file says of itself.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class TracksTest : public ShellTest {
 protected:
  TracksTest() { Output("make_beeps in.mp4"); }
};

TEST_F(TracksTest, TheCheckTellsLateSound) {
  EXPECT_EQ(Number("in_step in.mp4"), 3);
  EXPECT_NE(Run("ff -i in.mp4 -af adelay=15 late.mp4; in_step late.mp4").status, 0);
}

TEST_F(TracksTest, SoundStaysInStepCopiedOrCodedAgain) {
  for (
      const auto& [making, flashes] :
      {std::pair("cp in.mp4 x.mp4", 3),
       {"ff -i in.mp4 -c:v copy -ar 8000 -c:a pcm_alaw x.mkv", 3},
       {"ff -i in.mp4 -c:v copy -ar 8000 x.mp4", 3},
       {"ff -i in.mp4 -c:v libvpx -c:a libopus x.webm", 3},
       {"ff -i in.mp4 -c:v libvpx -c:a libvorbis -ar 44100 x.webm", 3},
       {"ff -ss 1.105 -i in.mp4 -c copy x.mov", 2},
       {R"sh(ff -i in.mp4 -vf "select='not(between(t,0.8,1.45))'" -vsync vfr x.mp4; edit_mp4 x.mp4 cuts 1,2)sh",
        2},
       {"ff -i in.mp4 -c:v libx264 -c:a pcm_s16le x.avi", 3},
       {"ff -i in.mp4 -c copy a.ts; ff -i in.mp4 -c:v copy -c:a aac -ar 22050 -ac 2 b.ts; cat a.ts "
        "b.ts "
        ">x.ts",
        6},
       {R"sh(ff -i in.mp4 -c:v copy -af "aselect='gt(t,0.2)*not(between(t,0.9,1.2))'" -c:a pcm_s16le x.mkv)sh",
        3},
       {"ff -i in.mp4 -c copy part.ts; cat part.ts part.ts >x.ts", 6},
       {"cp in.mp4 x.mp4; edit_mp4 x.mp4 cuts 0.1,0.8 2.1,0.8", 2},
       {"cp in.mp4 x.mp4; edit_mp4 x.mp4 cuts 2.2,0.7 0.3,1.6 1.2,0.7", 4}}) {
    Output(std::string("rm -f x.*; ") + making);
    for (const char* out : {"out.mp4", "out.mov", "out.mkv", "out.webm"}) {
      const Result result = Run(R"(gaussianpsf x.* "$1" sigma=0 2>/dev/null; in_step "$1")", {out});
      EXPECT_EQ(result.output, std::to_string(flashes) + "\n") << making << " to " << out;
    }
  }
}

TEST_F(TracksTest, CutsShowJustTheirFrames) {
  EXPECT_EQ(Output(R"(
      edit_mp4 in.mp4 cuts 0.4,0.5 2.1,0.7; gaussianpsf in.mp4 out.mp4 2>/dev/null
      frames out.mp4; probe out.mp4 stream=duration)"),
            "36\n1.200000\n");
}

TEST_F(TracksTest, TheDateChaptersLanguagesAndChannelsStay) {
  Output(R"(
      printf ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=9\ntitle=Two\n' >chapters
      ff -i in.mp4 -i chapters -map_chapters 1 -map 0:v -map 0:a -map 0:a -c copy -c:a:1 aac -ac:a:1 6 -t 1 \
        -metadata:s:a:1 language=ger -metadata creation_time=2018-03-04T05:06:07Z x.mp4)");
  for (const char* out : {"out.mp4", "out.mov", "out.mkv", "out.webm"}) {
    EXPECT_EQ(Output(R"(
        gaussianpsf x.mp4 "$1" 2>/dev/null
        probe "$1" chapter=start_time:chapter_tags=title:format_tags=creation_time
        probe "$1" stream=channel_layout:stream_tags=language a | sed 's/ und//')",
                     {out}),
              "0.000000 One 0.500000 Two 2018-03-04T05:06:07.000000Z\nmono 5.1 ger\n")
        << out;
  }
}

TEST_F(TracksTest, DefaultAndForcedMarksAndFontsStay) {
  Output(R"(
      printf '1\n00:00:00,200 --> 00:00:01,200\nA line\n' >line.srt
      printf 'OTTO\0\1\0\0\0\0\0\0cmap\0\0\0\0\0\0\0\x1c\0\0\0\6GlyphsSecret' >a.ttf
      ff -i in.mp4 -i line.srt -map 0:v -map 0:a -map 0:a -map 1 -c copy -c:s ass \
        -disposition:a:0 0 -disposition:a:1 default -disposition:s forced \
        -attach a.ttf -metadata:s:t mimetype=font/ttf -attach "$photograph" -metadata:s:t mimetype=font/ttf x.mkv)");
  for (const char* out : {"out.mp4", "out.mkv"}) {
    EXPECT_EQ(
        Output(
            R"(gaussianpsf x.mkv "$1" 2>said; probe "$1" stream_disposition=default a; probe "$1" stream_disposition=forced s)",
            {out}),
        "0 1\n1\n")
        << out;
  }
  EXPECT_EQ(Output("probe out.mkv stream_tags=filename t; grep -ao 'Glyphs\\|Secret' out.mkv"),
            "a.ttf\nGlyphs\n");
  EXPECT_THAT(Output("gaussianpsf x.mkv out.mp4"), HasSubstr("its fonts"));
}

TEST_F(TracksTest, SoundThatNothingDecodesIsLeftOutAndNamed) {
  EXPECT_THAT(Output(R"(
      ff -i in.mp4 -map 0 -map 0:a -c copy -c:a:1 alac x.mov; sed -i s/alac/wxyz/g x.mov
      gaussianpsf x.mov out.mp4; probe out.mp4 stream=codec_name a)"),
              testing::ContainsRegex("track 3 \\(wxyz\\) is left out.*\naac\n"));
}

TEST_F(TracksTest, NoPlaceComesAlongInADataTrackOrInVorbisHeaders) {
  EXPECT_THAT(Output(R"(
      echo Secret >place; ff -i in.mp4 -f data -i place -map 0 -map 1 -c copy x.ts
      ff -i in.mp4 -vn -c:a libvorbis -metadata:s:a LOCATION=Secret sound.ogg
      mkvmerge -q -o x.mkv -A in.mp4 sound.ogg
      for in in x.ts x.mkv; do
        grep -aq Secret $in; gaussianpsf $in out.mkv; ff -i out.mkv -xerror -f null -
        if grep -a Secret out.mkv; then exit 1; fi
      done)"),
              HasSubstr("its data tracks"));
}

TEST_F(TracksTest, LinesThatOverlapKeepTheirTimesInAnMp4) {
  EXPECT_EQ(Output(R"(
      printf '%s\n00:00:0%s --> 00:00:0%s\n%s\n\n' 1 0,200 2,000 A 2 1,000 1,500 B 3 2,500 2,800 C >x.srt
      ff -i in.mp4 -i x.srt -an -c copy x.mkv; gaussianpsf x.mkv out.mp4
      ff -i out.mp4 -f srt - | sed 's/<[^>]*>\|00:00:0\|^[0-9]$\|\r//g' | xargs)"),
            "0,200 --> 1,000 A 1,000 --> 1,500 A B 1,500 --> 2,000 A 2,500 --> 2,800 C\n");
}

TEST_F(TracksTest, WhatWouldSilentlyLoseSoundOrFramesFails) {
  Output(R"(ff -i in.mp4 -c copy a.ts; ff -i in.mp4 -c copy a.mkv)");
  for (const auto& [making, cause] :
       {std::pair("cat a.mkv a.mkv >x.mkv", "run backward"),
        {"ff -i in.mp4 -c:v copy -c:a ac3 b.ts; cat a.ts b.ts >x.ts", "sound cannot be decoded"},
        {"ff -i in.mp4 -c copy -mpegts_start_pid 500 b.ts; cat a.ts b.ts >x.ts", "change midway"},
        {"ff -i in.mp4 -c copy -bsf:a noise=amount=40 x.ts; out=out.webm", "damaged"},
        {"ff -i in.mp4 x.ogv; truncate -s -500 x.ogv", "cut off"},
        {"ff -i in.mp4 x.ogv; dd if=/dev/zero of=x.ogv bs=1 seek=8000 count=99 conv=notrunc "
         "status=none",
         "damaged"}}) {
    const Result result =
        Run(std::string("rm -f x.*; out=out.mkv; ") + making + "; gaussianpsf x.* $out");
    EXPECT_EQ(result.status, 1) << making;
    EXPECT_THAT(result.output, HasSubstr(cause)) << making;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
