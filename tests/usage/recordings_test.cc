// The pictures and times of videos from phones, cameras and browsers, read back with FFmpeg.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class RecordingsTest : public ShellTest {
 protected:
  RecordingsTest() { Output("make_clip in.mkv -an -t 0.4; ff -i in.mkv -c copy in.mp4"); }
};

TEST_F(RecordingsTest, FullRangeStaysFull) {
  EXPECT_EQ(Output(R"(
      ff -i in.mp4 -pix_fmt yuvj420p -color_primaries bt709 -color_trc bt709 -colorspace bt709 x.mp4
      for out in out.{mp4,mov,mkv,webm}; do
        gaussianpsf x.mp4 $out sigma=0
        (($(psnr x.mp4 $out format=rgb24) >= 37)); probe $out stream=color_range,color_space
      done | uniq)"),
            "pc bt709\n");
}

TEST_F(RecordingsTest, ACropOrATurnCountsWhereverItIsStated) {
  for (const auto& [making, filter] :
       {std::pair("cp in.mkv x.mkv; mark_mkv x.mkv pixel-crop-{left=10,top=20,right=30,bottom=60}",
                  "crop=280:160:10:20"),
        {"cp in.mkv x.mkv; mark_mkv x.mkv projection-{type=0,pose-roll=90}", "transpose=cclock"},
        {"cp in.mkv x.mkv; mark_mkv x.mkv projection-{type=0,pose-roll=-90} pixel-crop-bottom=60",
         "crop=320:180:0:0,transpose=clock"},
        {"cp in.mp4 x.mp4; edit_mp4 x.mp4 crop 200 100 10 -20", "crop=200:100:70:50"},
        {"ff -i in.mp4 -c copy -bsf:v h264_metadata=crop_left=6:crop_bottom=40 x.mp4",
         "crop=314:200:6:0"},
        {"ff -i in.mp4 -c copy -bsf:v h264_metadata=display_orientation=insert:rotate=180 x.ts",
         "hflip,vflip"}}) {
    EXPECT_GE(Number(std::string("rm -f x.*; ") + making + R"(
        gaussianpsf x.* out.mp4 sigma=0
        ff -i in.mp4 -vf "$1" -qp 0 shown.mp4
        [[ $(probe out.mp4 stream=sample_aspect_ratio:stream_side_data) == 1:1 ]]
        psnr out.mp4 shown.mp4)",
                     {filter}),
              40)
        << making;
  }
}

TEST_F(RecordingsTest, NoFrameIsLostAndSpareBytesAreNoDamage) {
  Output(
      "make_beeps beeps.mp4; ff -i beeps.mp4 -c copy beeps.ts; ff -i beeps.mp4 -c:v libvpx -c:a "
      "libopus -live 1 -f webm - >live.webm");
  for (const auto& [making, frames] :
       {std::pair("ff -i beeps.mp4 -c copy -use_editlist 0 x.mp4", 90),
        {"sed s/edts/free/ beeps.mp4 >x.mp4", 90},
        {"ff -i live.webm -c copy x.webm; mkvpropedit -q x.webm --edit track:1 --delete "
         "default-duration",
         90},
        {R"({ cat live.webm; printf '\xa3'; } >x.webm)", 90},
        {"{ cat live.webm; head -c 999 /dev/zero; } >x.webm", 90},
        {"{ cat beeps.mp4; echo Some camera wrote this; } >x.mp4", 90},
        {"{ cat beeps.ts; head -c 100000 /dev/zero; } >x.ts", 90},
        {"cat beeps.ts beeps.ts >x.ts", 180},
        {"ff -i beeps.mp4 -c copy -output_ts_offset 3.04 next.ts; cat beeps.ts next.ts >x.ts", 180},
        {"ff -i beeps.mp4 -c:a ac3 part.m2ts; cat part.m2ts part.m2ts >x.m2ts", 180},
        {"ff -i beeps.mp4 -c copy -output_ts_offset 5000 late.ts; cat "
         "late.ts beeps.ts late.ts >x.ts",
         270},
        {"ff -i beeps.mp4 -c:a ac3 part.vob; cat part.vob part.vob >x.vob", 180}}) {
    for (const char* out : {"out.mp4", "out.mkv"}) {
      EXPECT_EQ(Number(std::string("rm -f x.*; ") + making +
                           R"(; gaussianpsf x.* "$1" 2>/dev/null; frames "$1")",
                       {out}),
                frames)
          << making;
    }
  }
  EXPECT_THAT(Run("head -c -9 live.webm >cut.webm; gaussianpsf cut.webm out.mp4").output,
              HasSubstr("damaged or cut off"));
}

TEST_F(RecordingsTest, APieceOfALongStreamStartsAtItsFirstFrame) {
  EXPECT_EQ(Output(R"(
      ff -i in.mp4 -c copy -output_ts_offset 3600 -movflags frag_keyframe+empty_moov+frag_discont -use_editlist 0 \
        -avoid_negative_ts disabled x.mp4
      gaussianpsf x.mp4 out.mp4
      for file in x.mp4 out.mp4; do probe $file stream=start_time | cut -d. -f1; done; frames out.mp4)"),
            "3600\n0\n10\n");
}

TEST_F(RecordingsTest, AVideoWhoseSizeChangesIsFittedIntoItsFirst) {
  Output(R"(
      for size in 320:240 160:120 120:180; do ff -i in.mp4 -vf scale=$size,setsar=1 -qp 5 -f h264 -; done >x.h264
      gaussianpsf x.h264 out.mp4 sigma=0
      ff -i out.mp4 -vf trim=start_frame=20 -qp 0 last.mp4
      ff -i in.mp4 -vf scale=160:240,pad=320:240:80,setsar=1 -qp 0 shown.mp4)");
  EXPECT_EQ(Output("probe out.mp4 frame=width,height | xargs -n2 | uniq -c | xargs"),
            "30 320 240\n");
  EXPECT_GE(Number("psnr last.mp4 shown.mp4"), 30);
}

TEST_F(RecordingsTest, AnAnimationBecomesAVideoWithItsTimesAndItsAlpha) {
  for (const char* in : {"x.gif", "x.apng", "x.webp"}) {
    const std::string script = R"sh(
        ff -i in.mp4 -vf "setpts=N/10/TB,select='lt(n,6)*not(between(n,2,3))',scale=64:48,format=rgba,$2" -vsync passthrough -enc_time_base 0.1 "$1"
        gaussianpsf "$1" out.mkv; probe out.mkv frame=pts_time:stream=codec_name)sh";
    EXPECT_EQ(Output(script, {in, "null"}), "0.000000 0.100000 0.400000 0.500000 h264\n") << in;
    EXPECT_THAT(
        Output(script,
               {in, "pad=80:48:color=black@0,split[a][b];[a]palettegen[p];[b][p]paletteuse"}),
        HasSubstr("ffv1"))
        << in;
  }
}

TEST_F(RecordingsTest, WebmKeepsItsAlpha) {
  EXPECT_NEAR(Number(R"(
      ff -f lavfi -i color=red@0.5:s=32x32:d=0.1,format=yuva420p x.webm
      gaussianpsf x.webm out.webm
      ff -c:v libvpx-vp9 -i out.webm -frames 1 -vf alphaextract,scale=1:1 -f rawvideo - | od -An -tu1)"),
              127, 3);
}

TEST_F(RecordingsTest, TheMarksOfHdr360And3dAreKeptOrNamed) {
  Output(R"(
      ff -i in.mp4 -t 0.1 -c:v libvpx-vp9 -pix_fmt yuv420p10le x.webm
      mark_mkv x.webm chromaticity-coordinates-{red-x=0.68,red-y=0.32,green-x=0.25,green-y=0.7,blue-x=0.15,blue-y=0.06} \
        white-coordinates-{x=0.31,y=0.33} {max-luminance=1000,min-luminance=0.005,max-content-light=900,max-frame-light=400} \
        projection-type=1 stereo-mode=3)");
  const std::string marks =
      R"(probe "$1" stream_side_data=max_content,max_average,projection | tr ' ' '\n' | sort | xargs)";
  for (const char* out : {"out.mp4", "out.mkv", "out.webm"}) {
    EXPECT_THAT(Output(R"(gaussianpsf x.webm "$1")", {out}),
                testing::Not(HasSubstr("cannot hold")));
    EXPECT_EQ(Output(marks, {out}), "400 900 equirectangular\n") << out;
  }
  EXPECT_EQ(Output(R"(
      LC_ALL=C grep -acP 'st3d\0{4}\x01' out.mp4
      for out in out.{mkv,webm}; do probe $out stream_tags=stereo_mode; done)"),
            "1\ntop_bottom\ntop_bottom\n");
  // H.265 has them in its stream too, where a phone's file has them alone.
  EXPECT_EQ(Output(R"(
      ff -i out.mp4 -c copy bare.hevc; gaussianpsf bare.hevc again.mp4 2>/dev/null
      probe again.mp4 stream_side_data=green_x,max_luminance,max_content)"),
            "12500/50000 10000000/10000 900\n");
  EXPECT_THAT(Output("gaussianpsf x.webm out.mov"), HasSubstr("cannot hold the mark of 3-D"));
}

TEST_F(RecordingsTest, A360VideoHasNoSeam) {
  const std::string edge = R"(
      ff -f lavfi -i color=black:s=128x64:d=0.04,drawbox=x=64:c=white:t=fill x.mkv
      mark_mkv x.mkv $1
      gaussianpsf x.mkv out.mkv sigma=10 --force
      darkness out.mkv crop=2:64:0:0)";
  EXPECT_EQ(Output(edge, {"projection-type=1"}), ".\n");
  EXPECT_EQ(Output(edge, {"projection-type=1 stereo-mode=1"}), "#\n");
  EXPECT_EQ(Output(edge, {"name=flat"}), "#\n");
}

TEST_F(RecordingsTest, DolbyVisionIsLeftOutAndNamed) {
  EXPECT_EQ(Output("edit_mp4 in.mp4 mark dvvC; gaussianpsf in.mp4 out.mp4; grep -ac 'dv[cv]C' "
                   "out.mp4 || true"),
            "gaussianpsf: left out of in.mp4: its Dolby Vision\n0\n");
}

TEST_F(RecordingsTest, ASecondEyeAndSlowMotionAreNamed) {
  EXPECT_THAT(Output("cp in.mp4 x.mp4; edit_mp4 x.mp4 mark lhvC; gaussianpsf x.mp4 out.mp4"),
              HasSubstr("second eye"));
  // The stream's first header counts its layers.
  EXPECT_THAT(Output(R"sh(
      ff -i in.mp4 -c:v libx265 -x265-params log-level=0 x.hevc; gaussianpsf x.hevc out.mp4; echo Then
      put x.hevc $(($(offset_of x.hevc '\x40\x01\x0c\x01') + 3)) '\x11'; gaussianpsf x.hevc out.mp4)sh"),
              testing::ContainsRegex("^Then\n.*second eye"));
  const std::string captured = R"(
      ff -i in.mp4 -c copy -movflags use_metadata_tags -metadata com.android.capture.fps=$1 x.mp4
      gaussianpsf x.mp4 out.mp4)";
  EXPECT_THAT(Output(captured, {"240"}), HasSubstr("slow motion"));
  EXPECT_EQ(Output(captured, {"30"}), "");
}

TEST_F(RecordingsTest, AChangeOfShapeAtOneSizeIsFitted) {
  EXPECT_EQ(Output(R"(
      for shape in 4:3 16:9; do ff -f lavfi -i color=white:s=96x64:r=10:d=0.2 -aspect $shape -pix_fmt yuv420p -f h264 -; done >x.h264
      gaussianpsf x.h264 out.mp4 sigma=0
      darkness out.mp4 crop=96:6:0:0; darkness out.mp4 crop=96:6:0:10)"),
            "..##\n....\n");
}

TEST_F(RecordingsTest, WherePixelsAreNotSquareALineSaysWhichSizeBoxesAreIn) {
  Output("ff -f lavfi -i color=s=720x480:d=0.04 -aspect 4:3 x.mp4");
  EXPECT_THAT(Output("gaussianpsf x.mp4 out.mp4 --box 0,0,16,16"), HasSubstr("640x480"));
  EXPECT_EQ(Output("gaussianpsf x.mp4 out.mp4 --box 0%,0%,9%,9%"), "");
}

TEST_F(RecordingsTest, APaletteIsReadAndTurnedFieldsAreNoLongerSuch) {
  EXPECT_EQ(
      Number(
          "ff -i in.mp4 -pix_fmt pal8 -c:v png x.mov; gaussianpsf x.mov out.mkv; frames out.mkv"),
      10);
  EXPECT_EQ(Output(R"(
      ff -i in.mp4 -vf setfield=tff -flags +ilme+ildct fields.mp4; mark_rotated fields.mp4 90 x.mp4
      gaussianpsf x.mp4 out.mp4; probe out.mp4 stream=field_order)"),
            "progressive\n");
}

TEST_F(RecordingsTest, ACamerasStreamOfJpegsIsAVideo) {
  EXPECT_EQ(Number("ff -i in.mp4 -f mjpeg x.jpg; gaussianpsf --into out x.jpg; frames out/x.mp4"),
            10);
}

TEST_F(RecordingsTest, ASizeThatTheEncoderRefusesIsNamedWithItsLimit) {
  for (const auto& [making, limit] :
       {std::pair("s=16386x2", "to 16384"), {"s=8x8,format=yuv420p10le", "from 16"}}) {
    const Result result =
        Run("ff -f lavfi -i color=d=0.04:$1 -c:v ffv1 x.mkv; gaussianpsf x.mkv out.mp4", {making});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.output, HasSubstr(limit));
  }
}

TEST_F(RecordingsTest, ClosedCaptionsStayOrAreNamed) {
  EXPECT_THAT(Output(R"sh(
      { printf '\0\0\0\1\6\4\x0e\xb5\0\x31GA94\3\x41\xff\xfc\xc8\xe9\xff\x80'; ff -i in.mp4 -c copy -f h264 -; } >x.h264
      gaussianpsf x.h264 out.mp4; LC_ALL=C grep -acP 'GA94\x03..\xfc\xc8\xe9' out.mp4
      gaussianpsf x.h264 out.webm)sh"),
              testing::ContainsRegex("^1\n.*cannot hold closed captions"));
}

TEST_F(RecordingsTest, AnMp4PlaysInABrowserOrALineSaysWhyNot) {
  EXPECT_EQ(Output(R"(
      ff -i in.mp4 -vf "select='mod(n,4)'" -vsync passthrough -bsf:v h264_metadata=tick_rate=180000 x.mp4
      gaussianpsf x.mp4 out.mp4
      probe out.mp4 stream=level,has_b_frames
      grep -ao 'moov\|mdat' out.mp4 | xargs)"),
            "2 13\nmoov mdat\n");
  for (const auto& [making, why] :
       {std::pair("-vf scale=161:121 -c:v libvpx x.webm", "size is odd"),
        {"-pix_fmt yuv420p10le -t 0.1 x.mkv", "H.265"},
        {"-f lavfi -i sine=d=0.4 -c:a ac3 x.ts", "sound is still AC3"},
        {"-f lavfi -i sine=d=0.4 x.mpg", "sound is still MP2"}}) {
    EXPECT_THAT(Output("rm x.*; ff -i in.mp4 $1; gaussianpsf x.* out.mp4", {making}),
                testing::AllOf(HasSubstr("may not play"), HasSubstr(why)));
  }
}

TEST_F(RecordingsTest, ARangeThatChangesMidwayIsConverted) {
  EXPECT_EQ(Output(R"(
      for format in yuv420p yuvj420p; do ff -f lavfi -i color=0x202020:s=64x48:d=0.04 -pix_fmt $format -colorspace smpte170m -f h264 -; done >x.h264
      gaussianpsf x.h264 out.mp4
      ff -i out.mp4 -vf scale=1:1 -pix_fmt gray -f rawvideo - | od -An -tu1 | awk '{ print NF, ($1 - $2) ^ 2 <= 1 }')"),
            "2 1\n");
}

TEST_F(RecordingsTest, ACutFindsItsFirstFrameHoweverSlowTheVideo) {
  EXPECT_EQ(Output(R"(
      ff -f lavfi -i testsrc2=s=64x48:r=2:d=12 -g 6 x.mp4; edit_mp4 x.mp4 cuts 0,2 5.5,1 8.25,0.75
      gaussianpsf x.mp4 out.mp4; probe out.mp4 frame=pts_time | sed 's/0000\b//g')"),
            "0.00 0.50 1.00 1.50 2.00 2.50 3.00 3.25\n");
}

}  // namespace
}  // namespace gaussianpsf::test
