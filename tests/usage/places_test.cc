// Of text, only words go on from IN to OUT, and what is left out is named.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class PlacesTest : public ShellTest {
 protected:
  PlacesTest() { Output("ff -f lavfi -i color=s=64x48:d=1 -f lavfi -i sine=d=1 in.mp4"); }

  // Makes x.mp4, in which ~ is a zero byte.
  void Subtitle(const std::string& line) {
    Output(R"(
        printf '1\n00:00:00,000 --> 00:00:01,000\n%s\n' "$1" >x.srt
        ff -i in.mp4 -i x.srt -an -c copy -c:s mov_text x.mp4
        if [[ $1 == *~~* ]]; then put x.mp4 $(offset_of x.mp4 '~~~~') '\0\0\0\1'; fi)",
           {line});
  }
};

TEST_F(PlacesTest, ATrackOfTelemetryIsLeftOutAndNamed) {
  for (const auto& [line, cause] :
       {std::pair("ISO 100, GPS (11.5755, 48.1374, 19), H 6.0m", "holds a location"),
        {"Lat: 48.137400, Lon: 11.575500", "holds a location"},
        {"N48°08'14.6\" E11°34'31.8\"", "holds a location"},
        {"DASH~~~~abcdefgh", "does not read as words"},
        {";;4;?K;9+;;;C;T?;8;;;A;;N;;=E;M;;62>F;-?=K-E:;*1", "does not read as words"}}) {
    Subtitle(line);
    for (const char* out : {"out.mp4", "out.mkv"}) {
      EXPECT_THAT(Output(R"(gaussianpsf x.mp4 "$1"; probe "$1" stream=index s)", {out}),
                  testing::EndsWith(std::string("is left out, since it ") + cause + "\n\n"));
    }
  }
}

TEST_F(PlacesTest, WordsStay) {
  for (const std::string line :
       {"Home: 2, and the guests have yet to score", "今日はいい天気ですね。"}) {
    Subtitle(line);
    for (const char* out : {"out.mp4", "out.mkv"}) {
      EXPECT_THAT(Output(R"(gaussianpsf x.mp4 "$1"; ff -i "$1" -f srt -)", {out}),
                  AllOf(HasSubstr(line), Not(HasSubstr("left out"))));
    }
  }
}

TEST_F(PlacesTest, OneOddLineDoesNotTakeItsTrackAndStylesEndWhereTheyDid) {
  EXPECT_THAT(Output(R"(
      printf '%s\n00:00:00,%s00 --> 00:00:00,%s00\n%b\n\n' 1 1 2 '<i>One</i> two' 2 3 4 'A bell\a' 3 5 6 'In D:\\p1.jpg' >x.srt
      ff -i in.mp4 -i x.srt -an -c copy -c:s mov_text x.mp4; gaussianpsf x.mp4 out.mp4; ff -i out.mp4 -f srt -)"),
              AllOf(HasSubstr("what is not words"), HasSubstr("<i>One</i> two"),
                    HasSubstr("p1.jpg"), Not(HasSubstr("bell"))));
}

TEST_F(PlacesTest, APlaceInAnyTagIsLeftOutAndNamed) {
  Output(R"(
      printf ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=At 48.1374, 11.5755\n' >chapters
      ff -i in.mp4 -i chapters -map_chapters 1 -c copy -metadata artist=Harbour -metadata 'comment={"start":"+48.1374+011.5755/"}' \
        -metadata location=+48.1374+011.5755/ -metadata:s:a 'title=48.1374N 11.5755E' x.mkv)");
  for (const char* out : {"out.mp4", "out.mkv"}) {
    EXPECT_THAT(
        Output(R"(gaussianpsf x.mkv "$1" 2>&1 | tr A-Z a-z; grep -ao 'Harbour\|1374' "$1")", {out}),
        AllOf(HasSubstr("its location\n"), HasSubstr("'comment', since it holds a location"),
              HasSubstr("'title', since it holds a location"),
              testing::EndsWith("location\nHarbour\n")));
  }
}

TEST_F(PlacesTest, OfStyledSubtitlesOnlyWordsAndTheirLayoutStay) {
  const std::string said = Output(R"(
      printf '%s\n' '[Script Info]' '; Secret' 'Title: Secret' 'ScriptType: v4.00+' 'PlayResX: 96' \
        '[Aegisub Project Garbage]' 'Video File: Secret/raw.mp4' '[Graphics]' 'filename: Secret.png' \
        '[V4+ Styles]' 'Format: Name, Fontname, Fontsize, PrimaryColour' 'Style: Sign,Sans,12,&H00FF00FF' '[Events]' \
        'Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text' \
        'Comment: 0,0:00:00.00,0:00:01.00,Sign,,0,0,0,,Secret' \
        'Dialogue: 1,0:00:00.00,0:00:01.00,Sign,Secret,1,2,3,Secret,{Secret}{\pos(12.3456,45.6789)}Good, good morning{\i1 Secret}' \
        'Dialogue: 0,0:00:00.50,0:00:01.00,Sign,,0,0,0,,{\p1}m 0 0 l 9 9' >x.ass
      ff -i in.mp4 -i x.ass -an -c copy x.mkv; gaussianpsf x.mkv out.mkv; ff -i out.mkv -c copy -f ass -)");
  EXPECT_THAT(
      said,
      AllOf(
          HasSubstr("what is not words"), HasSubstr("PlayResX: 96"),
          HasSubstr("Style: Sign,Sans,12,&H00FF00FF"),
          HasSubstr(
              R"(1,0:00:00.00,0:00:01.00,Sign,,1,2,3,,{\pos(12.3456,45.6789)}Good, good morning)"),
          Not(HasSubstr("m 0 0"))));
  EXPECT_EQ(Output("grep -ac Secret out.mkv || true"), "0\n");
}

TEST_F(PlacesTest, WebVttStaysWithItsSettingsWhoeverWroteIt) {
  Output(
      R"(printf 'WEBVTT\n\nNOTE Secret\n\nSecret\n00:00.000 --> 00:01.000 line:10%% align:start\n<v Secret>Good morning &lt;3\n' >x.vtt)");
  EXPECT_THAT(
      Output("mkvmerge -q -o x.mkv in.mp4 x.vtt; gaussianpsf x.mkv out.mkv; ff -i out.mkv -c copy "
             "-f webvtt -"),
      AllOf(testing::StartsWith("WEBVTT"), HasSubstr("Good morning"), Not(HasSubstr("Secret"))));
  EXPECT_THAT(
      Output("ff -i in.mp4 -i x.vtt -c copy x.mkv; gaussianpsf x.mkv out.mkv; ff -i "
             "out.mkv -c copy -f webvtt -"),
      AllOf(HasSubstr(" line:10% align:start\nGood morning &lt;3"), Not(HasSubstr("Secret"))));
}

TEST_F(PlacesTest, SubtitlesInPicturesAreLeftOutAndNamed) {
  EXPECT_THAT(
      Output(R"(
      printf 'PG\0\0\0\0\0\0\0\0\x16\0\x0b\0\x40\0\x30\x10\0\0\x80\0\0\0PG\0\0\0\0\0\0\0\0\x80\0\0' >x.sup
      ff -i in.mp4 -f sup -i x.sup -map 0 -map 1 -c copy x.mkv; gaussianpsf x.mkv out.mkv; probe out.mkv stream=index s)"),
      testing::EndsWith("is left out, since it is not plain text, and could show a location\n\n"));
}

TEST_F(PlacesTest, ClosedCaptionsWithAPlaceAreLeftOutAndNamed) {
  EXPECT_THAT(Output(R"sh(
      pairs=$(sed 's/../\\xfc&/g' <<<'48.1374 11.57550')
      { printf "\0\0\0\1\6\4\x23\xb5\0\x31GA94\3\x48\xff$pairs\xff\x80"; ff -i in.mp4 -c copy -f h264 -; } >x.h264
      gaussianpsf x.h264 out.mp4; grep -ac GA94 out.mp4 || true)sh"),
              testing::EndsWith("closed captions, since it holds a location\n0\n"));
}

TEST_F(PlacesTest, ThePaddingOfClosedCaptionsIsBlank) {
  EXPECT_EQ(Output(R"sh(
      { printf '\0\0\0\1\6\4\x11\xb5\0\x31GA94\3\x42\xff\xfc\xc8\xe9\xfaNo\xff\x80'; ff -i in.mp4 -c copy -f h264 -; } >x.h264
      gaussianpsf x.h264 out.mp4; LC_ALL=C grep -acP '\xfc\xc8\xe9\xfa\x00\x00' out.mp4)sh"),
            "1\n");
}

TEST_F(PlacesTest, APlaceInAStylesNameOrFontTakesItsTrack) {
  for (const auto& [style, used] : {std::pair("N48.1374 E11.5755,Sans", "Sign"),
                                    {"Sign,N48.1374 E11.5755", "Sign"},
                                    {"Sign,Sans", "N48.1374 E11.5755"}}) {
    EXPECT_THAT(Output(R"(
        printf '%s\n' '[Script Info]' '[V4+ Styles]' 'Format: Name, Fontname, Fontsize' "Style: $1,12" '[Events]' \
          'Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text' \
          "Dialogue: 0,0:00:00.00,0:00:01.00,$2,,0,0,0,,Good morning" >x.ass
        ff -i in.mp4 -i x.ass -an -c copy x.mkv; gaussianpsf x.mkv out.mkv; grep -ac 1374 out.mkv || true)",
                       {style, used}),
                testing::EndsWith("since it holds a location\n0\n"));
  }
}

TEST_F(PlacesTest, APlaceInXmpIsLeftOutAndNamed) {
  EXPECT_THAT(Output(R"(
      exiftool -q -XMP:GPSLatitude=48.1374 -XMP:GPSLongitude=11.5755 -o x.mp4 in.mp4
      gaussianpsf x.mp4 out.mp4; grep -ac GPS out.mp4 || true)"),
              testing::EndsWith("its location\n0\n"));
}

TEST_F(PlacesTest, SoundWithAPlaceInItsFramesIsCodedAgain) {
  EXPECT_THAT(Output(R"sh(
      ff -f lavfi -i anullsrc=d=1 -b:a 128k x.mp3; put x.mp3 $(offset_of x.mp3 'U{20}') N48.1374_E11.5755
      ff -i in.mp4 -i x.mp3 -map 0:v -map 1 -c copy x.mkv; gaussianpsf x.mkv out.mkv
      grep -ac 1374 x.mkv out.mkv | xargs)sh"),
              testing::EndsWith("as FLAC, since it holds a location\nx.mkv:1 out.mkv:0\n"));
}

TEST_F(PlacesTest, TheTagsOfAJoinedSoundFileStayBehind) {
  for (const char* between : {"", R"(APETAGEX\xd0\x07\0\0Secret)"}) {
    EXPECT_THAT(Output(R"(
        ff -i in.mp4 -t 0.4 -metadata comment=Secret ${1:+-id3v2_version 0} part.mp3; printf "$1" | cat part.mp3 - part.mp3 >both.mp3
        ff -i in.mp4 -i both.mp3 -map 0:v -map 1 -c copy x.mkv 2>/dev/null; gaussianpsf x.mkv out.mkv
        grep -ac Secret x.mkv out.mkv | xargs)",
                       {between}),
                testing::EndsWith("x.mkv:1 out.mkv:0\n"));
  }
}

TEST_F(PlacesTest, NothingRidesBehindTheSoundsHeader) {
  EXPECT_EQ(Output(R"sh(
      ff -i in.mp4 -c:a mp3 x.avi; put x.avi $(($(offset_of x.avi strf) + 26)) Secret
      gaussianpsf x.avi out.mkv; ff -i out.mkv -xerror -f null -
      grep -ac Secret x.avi out.mkv | xargs)sh"),
            "x.avi:1 out.mkv:0\n");
}

}  // namespace
}  // namespace gaussianpsf::test
