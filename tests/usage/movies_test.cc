// The command on the videos that people have, read back with FFmpeg.
#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class MoviesTest : public ShellTest {
 protected:
  MoviesTest() { Output("make_clip in.mp4"); }
};

TEST_F(MoviesTest, EveryKindKeepsItsFramesAndItsQuality) {
  for (const auto& [making, out] : std::vector<std::pair<std::string, std::string>>{
           {"-c copy x.mp4", "out.mp4"},
           {"-c copy x.mp4", "out.MOV"},
           {"-c copy x.mkv", "out.mkv"},
           {"-c copy x.mp4", "out.webm"},
           {"-an -c copy x.mov", "out.mp4"},
           {"-c copy x.ts", "out.mp4"},
           {"-c copy x.flv", "out.mp4"},
           {"-c:v mpeg2video -q:v 2 x.mpg", "out.mp4"},
           {"-an -c copy x.h264", "out.mp4"},
           {"-c:v mpeg4 -q:v 2 -c:a mp3 x.avi", "out.mkv"},
           {"-c:v mjpeg -q:v 2 -c:a pcm_s16le x.avi", "out.mov"},
           {"-c:v libvpx -crf 8 -b:v 4M -c:a libvorbis x.webm", "out.webm"},
           {"-c copy -movflags frag_keyframe+empty_moov x.mp4", "out.mp4"},
           {"-vf scale=161:97 -c:v ffv1 x.mkv", "out.mp4"},
           {"-pix_fmt yuvj420p x.mp4", "out.mp4"}}) {
    SCOPED_TRACE(testing::Message() << making << " to " << out);
    Output(R"(rm -f x.*; ff -i in.mp4 $1; gaussianpsf x.* "$2" sigma=0)", {making, out});
    EXPECT_GE(Number(R"(psnr x.* "$1")", {out}), 40);
    EXPECT_EQ(Number(R"(probe "$1" frame=pts | wc -w)", {out}), 25);
    EXPECT_EQ(Output("probe x.* stream=codec_type a | cut -c-5"),
              Output(R"(probe "$1" stream=codec_type a)", {out}));
  }
}

TEST_F(MoviesTest, ARotatedOneIsShownAsBefore) {
  for (const std::string degrees : {"90", "180", "270"}) {
    for (const std::string out : {"out.mp4", "out.mkv"}) {
      SCOPED_TRACE(testing::Message() << degrees << " degrees to " << out);
      Output(R"(mark_rotated in.mp4 "$1" x.mov; gaussianpsf x.mov "$2" sigma=0)", {degrees, out});
      EXPECT_GE(Number(R"(psnr x.mov "$1")", {out}), 40);
      EXPECT_EQ(Number(R"(probe "$1" frame=pts | wc -w)", {out}), 25);
      EXPECT_EQ(Output(R"(sound "$1" | tail -n 20)", {out}), Output("sound x.mov | tail -n 20"));
    }
  }
}

TEST_F(MoviesTest, BlursAsFFmpegDoes) {
  Output("gaussianpsf in.mp4 out.mp4 sigma=4; ff -i in.mp4 -vf gblur=4:steps=6 -crf 10 theirs.mp4");
  EXPECT_GE(Number("psnr out.mp4 theirs.mp4 extractplanes=y"), 38);
  EXPECT_LT(Number("psnr out.mp4 in.mp4 extractplanes=y"), 28);
}

TEST_F(MoviesTest, KeepsWhatDescribesThePicture) {
  for (const auto& [making, entries] : std::vector<std::pair<std::string, std::string>>{
           {"-pix_fmt yuvj420p x.mp4", "stream=pix_fmt,color_range"},
           {"-c:v libx265 -x265-params log-level=0 -pix_fmt yuv420p10le -color_primaries bt2020 "
            "-color_trc smpte2084 -colorspace bt2020nc x.mp4",
            "stream=pix_fmt,color_space,color_transfer,color_primaries"},
           {"-color_primaries bt709 -color_trc bt709 -colorspace bt709 x.mp4",
            "stream=color_space,color_primaries"},
           {"-vf setsar=4/3 x.mp4", "stream=width,height,sample_aspect_ratio"},
           {"-pix_fmt yuv422p x.mp4", "stream=pix_fmt"},
           {"-vf setfield=tff -flags +ilme+ildct -c:v mpeg2video x.ts",
            "frame=interlaced_frame,top_field_first"},
           {"-vf setfield=bff -flags +ilme+ildct x.mp4", "frame=interlaced_frame,top_field_first"},
           {"-vf select='lt(mod(n,7),3)' -vsync vfr -bf 0 x.mp4", "frame=pts_time"},
           {"-pix_fmt yuva420p -c:v ffv1 x.mkv", "stream=pix_fmt"}}) {
    Output(R"(rm -f x.* out.*; ff -i in.mp4 -an $1
              if [[ -e x.mkv ]]; then gaussianpsf x.* out.mkv; else gaussianpsf x.* out.mp4; fi)",
           {making});
    EXPECT_EQ(Output(R"(probe out.* "$1")", {entries}), Output(R"(probe x.* "$1")", {entries}))
        << making;
  }
}

TEST_F(MoviesTest, CopiesEverySoundTrack) {
  // The first packet of AAC lies before the start.
  EXPECT_EQ(Output(R"(
      ff -i in.mp4 -map 0:v -map 0:a -map 0:a -c copy -c:a:1 ac3 -metadata:s:a:1 language=deu dubbed.mp4
      for out in out.mp4 out.mkv; do
        gaussianpsf dubbed.mp4 $out
        for track in 0 1; do cmp <(sound dubbed.mp4 $track | tail -n 25) <(sound $out $track | tail -n 25); done
      done
      probe out.mp4 stream_tags=language a:1)"),
            "deu\n");
}

TEST_F(MoviesTest, ATrimmedFileKeepsItsLength) {
  Output(
      "make_clip keys.mp4 -g 12; ff -ss 0.4 -i keys.mp4 -c copy trimmed.mp4; gaussianpsf "
      "trimmed.mp4 out.mp4 sigma=0");
  EXPECT_EQ(Output("probe out.mp4 frame=pts_time"), Output("probe trimmed.mp4 frame=pts_time"));
  EXPECT_GE(Number("psnr trimmed.mp4 out.mp4"), 40);
  EXPECT_NEAR(std::stod(Output("probe out.mp4 stream=duration a")), 0.6, 0.025);
}

TEST_F(MoviesTest, KeepsSubtitlesOrSaysThatItCannot) {
  const std::string lines =
      "1\n00:00:00,200 --> 00:00:00,400\nTom & Jerry's\n\n2\n00:00:00,800 --> "
      "00:00:00,900\nEnd\n\n";
  Output(R"(printf %s "$1" >lines.srt; ff -i in.mp4 -i lines.srt -an -c copy in.mkv)", {lines});
  EXPECT_EQ(
      Output("gaussianpsf in.mkv out.mp4; gaussianpsf out.mp4 out.mkv; ff -i out.mkv -f srt -"),
      lines);
  EXPECT_EQ(Output("ff -i out.mp4 -f srt - | sed 's/<[^>]*>//g'"), lines);
  EXPECT_THAT(Output("gaussianpsf in.mkv out.webm"), HasSubstr("track 2 (Timed Text) is left out"));
}

TEST_F(MoviesTest, NoSharpPictureAndNoPlaceComeAlong) {
  Output(R"(
      ff -i in.mp4 -i "$photograph" -map 0 -map 1 -c copy -disposition:v:1 attached_pic \
        -metadata location=+10.0000+020.0000/ -metadata title=Holiday cover.mp4
      ff -i in.mp4 -map 0 -map 0:v -c copy -attach "$photograph" -metadata:s:t mimetype=image/png \
        -metadata location=+10.0000+020.0000/ -metadata title=Holiday cover.mkv)");
  for (const char* in : {"cover.mp4", "cover.mkv"}) {
    for (const char* out : {"out.mp4", "out.mkv"}) {
      EXPECT_EQ(Output(R"(
          gaussianpsf "$1" "$2" 2>/dev/null
          grep -ac 'PNG.$\|020\.0\|loci\|xyz' <(head -c 2000 "$2"; tail -c 2000 "$2") || true
          probe "$2" stream=codec_name:format_tags=title,location)",
                       {in, out}),
                "0\nh264 Holiday\n")
          << in << " to " << out;
    }
  }
}

TEST_F(MoviesTest, ABoxIsOnForItsFramesAlone) {
  Output("gaussianpsf in.mp4 out.mp4 --box 25%,20,120,100@0.2-0:00.59");
  const std::string box = "crop=120:100:80:20";
  for (const int frame : {4, 5, 14, 15}) {
    const int decibels = Number(R"(psnr in.mp4 out.mp4 "$1")",
                                {"select='eq(n," + std::to_string(frame) + ")'," + box});
    EXPECT_EQ(decibels < 25, frame == 5 || frame == 14) << frame << ": " << decibels;
  }
  EXPECT_GE(Number("psnr in.mp4 out.mp4 crop=320:100:0:140"), 40);
}

TEST_F(MoviesTest, ABoxCoversAFrameThatStaysOnTheScreen) {
  Output(R"(
      ff -i in.mp4 -an -vf "select='not(between(n,6,19))'" -vsync vfr still.mkv
      gaussianpsf still.mkv out.mkv --box 0,0,100%,100%@0.4-0.6)");
  EXPECT_LT(Number("psnr still.mkv out.mkv trim=start_frame=5:end_frame=6"), 20);
  EXPECT_GE(Number("psnr still.mkv out.mkv trim=start_frame=6"), 40);
}

TEST_F(MoviesTest, AnAviWithBFramesKeepsItsPace) {
  Output("ff -i in.mp4 -an -c:v mpeg4 -bf 2 in.avi; gaussianpsf in.avi out.mp4");
  EXPECT_EQ(Output("probe out.mp4 packet=duration_time | tr ' ' '\\n' | uniq -c | xargs"),
            "25 0.040000\n");
}

TEST_F(MoviesTest, AMirroredTurnComesOutAsFFmpegShowsIt) {
  for (const char* entry : {R"(\0\1\0\0)", R"(\xff\xff\0\0)"}) {
    Output(R"sh(
        cp in.mp4 turned.mp4
        at=$(grep -abo tkhd in.mp4 | sed 's/:.*//;q')
        printf "\0\0\0\0$1\0\0\0\0$1\0\0\0\0" | dd of=turned.mp4 bs=1 seek=$((at + 44)) conv=notrunc status=none
        gaussianpsf turned.mp4 out.mp4 sigma=0)sh",
           {entry});
    EXPECT_GE(Number("psnr turned.mp4 out.mp4"), 40) << entry;
  }
}

TEST_F(MoviesTest, ConvertedSoundKeepsItsChannels) {
  for (const char* making : {"eac3 x.mkv", "pcm_s16le x.mov"}) {
    Output("rm -f x.*; ff -i in.mp4 -c:v copy -ac 6 -ar 48000 -c:a $1", {making});
    for (const char* out : {"out.webm", "out.mp4"}) {
      EXPECT_EQ(Output(R"(gaussianpsf x.* "$1" 2>/dev/null; probe "$1" stream=channels a)", {out}),
                "6\n")
          << making << " to " << out;
    }
  }
}

TEST_F(MoviesTest, NothingHidesInTheSoundsHeaders) {
  for (const char* making : {"-c:v copy -c:a alac -map 1 -disposition:v:1 attached_pic x.mp4",
                             "-c:a libvorbis -metadata:s:a LOCATION=Secret x.ogv",
                             "-c:a flac -metadata:s:a LOCATION=Secret x.ogv",
                             "-c:a libopus -metadata:s:a LOCATION=Secret x.ogv"}) {
    EXPECT_EQ(Output(R"(
        rm -f x.*; convert "$photograph" -resize 32x32 -set comment Secret cover.jpg
        ff -i in.mp4 -i cover.jpg -map 0 $1
        gaussianpsf x.* out.mkv 2>/dev/null
        ff -i out.mkv -xerror -f null -
        grep -ac Secret x.* out.mkv | cut -d: -f2 | xargs)",
                     {making}),
              "1 0\n")
        << making;
  }
}

TEST_F(MoviesTest, NamesWhatDemuxersSkip) {
  EXPECT_THAT(Output(R"(
      ff -i in.mp4 -c copy -timecode 01:00:00:00 marked.mov
      ff -i in.mp4 -map 0 -map 0 -c copy -program st=0:st=1 -program st=2:st=3 two.ts
      gaussianpsf marked.mov out.mkv; gaussianpsf two.ts out.mkv)"),
              testing::ContainsRegex("its timecode.*all programmes but one"));
}

TEST_F(MoviesTest, APlaylistIsNotFollowed) {
  const Result result =
      Run("ff -i in.mp4 -c copy list.m3u8; cp list.m3u8 list.mp4; gaussianpsf list.mp4 out.mp4");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("a playlist"));
}

TEST_F(MoviesTest, NeitherANameNorAFileLeadsToAnotherFile) {
  EXPECT_EQ(Output(R"(
      for name in concat:in.mp4 file:in.mp4 pipe:0; do
        ff -i in.mp4 -frames 3 -an -f mp4 "./$name"
        gaussianpsf "$name" "file:out.mkv"
        frames ./file:out.mkv
      done)"),
            "3\n3\n3\n");
  EXPECT_THAT(
      Run(R"(printf 'ffconcat version 1.0\nfile in.mp4\n' >list.mp4; gaussianpsf list.mp4 out.mp4)")
          .output,
      HasSubstr("a playlist"));
}

TEST_F(MoviesTest, AHoleThatDemuxersSkipFails) {
  for (
      const char* harm :
      {R"sh(make_clip x.mkv -g 5 -cluster_time_limit 100
          at=$(LC_ALL=C grep -aboP '\x1f\x43\xb6\x75' x.mkv | cut -d: -f1 | sed -n 3p)
          dd if=/dev/zero of=x.mkv bs=1 seek=$at count=64 conv=notrunc status=none)sh",
       R"(make_clip whole.ts; { head -c $((188 * 80)) whole.ts; tail -c +$((188 * 85 + 1)) whole.ts; } >x.ts)"}) {
    EXPECT_THAT(Run(std::string("rm -f x.*; ") + harm + "; gaussianpsf x.* out.mp4").output,
                HasSubstr("data is missing"));
  }
}

TEST_F(MoviesTest, AMaskCanBeAVideo) {
  Output(R"(
      ff -f lavfi -i "color=black:s=160x120:d=1,drawbox=0:0:80:120:white:fill:enable='gte(t,0.5)'" mask.mp4
      gaussianpsf in.mp4 out.mp4 --mask mask.mp4)");
  EXPECT_GE(Number("psnr in.mp4 out.mp4 trim=end_frame=13"), 40);
  EXPECT_GE(Number("psnr in.mp4 out.mp4 crop=150:240:170:0"), 40);
  EXPECT_LT(Number("psnr in.mp4 out.mp4 trim=start_frame=13,crop=150:240:0:0"), 25);
}

TEST_F(MoviesTest, ADamagedOneFails) {
  for (const char* in : {"x.mp4", "x.mkv", "x.ts", "x.avi"}) {
    for (
        const char* harm :
        {R"(truncate -s $(($(stat -c %s "$1") * 6 / 10 | 1)) "$1")",
         R"(dd if="$photograph" of="$1" bs=1000 skip=20 seek=9 count=3 conv=notrunc status=none)"}) {
      const Result result =
          Run(std::string(R"(make_clip "$1" -an -c:v libx264 -crf 12 -movflags +faststart;)") +
                  harm + R"(; gaussianpsf "$1" out.mp4)",
              {in});
      EXPECT_EQ(result.status, 1) << in << ": " << harm;
      EXPECT_THAT(result.output, HasSubstr("damaged or cut off"));
    }
  }
}

TEST_F(MoviesTest, ACodecThatNothingDecodesIsNamed) {
  const Result result = Run("sed s/avc1/wxyz/g in.mp4 >x.mp4; gaussianpsf x.mp4 out.mp4");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("cannot decode wxyz"));
}

}  // namespace
}  // namespace gaussianpsf::test
