// The boxes file, as it is stored and as people save it.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

// Every later version must read this, and give the same boxes.
constexpr const char* kStored =
    "id,time,x,y,width,height\n"
    "-3,0.000,-4,2,10,10\n"
    "1,0.100,10,20,20,10\n"
    "1,0.500,50,20,28,18\n"
    "\"a,b\",0.700,70,4,8,8\n";

class BoxesFileTest : public ShellTest {
 protected:
  BoxesFileTest() { Output("ff -f lavfi -i color=white:s=96x64:r=10:d=1 in.mp4"); }

  // What --save-boxes makes of a file, which goes through a command first.
  Result Read(const std::string& text, const std::string& through = "cat") {
    return Run(
        R"(printf %s "$1" | $2 >x.csv; gaussianpsf in.mp4 out.mkv --boxes x.csv --save-boxes y.csv; cat y.csv)",
        {text, through});
  }
};

TEST_F(BoxesFileTest, ABoxMovesEvenlyFromItsFirstTimeToItsLast) {
  EXPECT_EQ(Read(kStored).output, kStored);
  EXPECT_EQ(Output(R"(
      gaussianpsf in.mp4 out.mkv --boxes x.csv $fill roi-padding=0 shape=rectangle feather=0
      ff -i out.mkv -vf "lutyuv=y='255*gt(val,128)',format=gray" %02d.png
      convert -size 96x64 xc:white white.png
      for frame in 01 02 04 06 08; do changes white.png $frame.png; echo; done
      for frame in 07 09; do compare -metric AE white.png $frame.png null:; done)"),
            "6x10+0+2\n20x10+10+20\n24x14+30+20\n28x18+50+20\n8x8+70+4\n00");
}

TEST_F(BoxesFileTest, ATimeThatIsRoundedStillMeansItsFrame) {
  EXPECT_EQ(Output(R"(
      ff -f lavfi -i color=white:s=96x64:r=30:d=0.3 in.mp4
      printf '%s\n' id,time,x,y,width,height a,0.033,0,0,96,64 b,0.167,0,0,96,64 b,0.23,0,0,96,64 >x.csv
      gaussianpsf in.mp4 out.mkv --boxes x.csv $fill; darkness out.mkv crop=8:8)"),
            ".#...###.\n");
}

TEST_F(BoxesFileTest, ItReadsTheSameAsSpreadsheetsSaveIt) {
  for (const char* text :
       {"\xef\xbb\xbfid;time;x;y;width;height\r\n-3;0;-4;2;10;10\r\n1;0,1;10;20;20;10\r\n;;;;;"
        "\r\n1;0,5;50;20;28,0;18\r\na,b;0,7;70;4;8;8",
        "sep=\t\nFaces, \"draft\" 2\n\nNote\t Height "
        "\tWIDTH\tY\tX\tTime\tID\n\"two\nlines\"\t18\t28\t20\t50\t0:00.5\t1\n"
        "\t8\t8\t4\t70\t0.7\ta,b\n5\" tall\t10\t20\t20\t1e1\t.1\t1\n\t10\t10\t2\t-4\t0\t-3\n",
        "\"id\",\"time\",\"x\",\"y\",\"width\",\"height\",\r\"a,b\", \"0.7\", 70, 4, 8, "
        "8,\r1,0.5,50,20,28,18\r1,0.5,50,20,28,18\r1,0.1,10,20,20,10\r-3,0,-4,2,10,10\r\r"}) {
    for (const char* through : {"cat", "iconv -t UTF-16"}) {
      EXPECT_EQ(Read(text, through).output, kStored) << text << through;
    }
  }
}

TEST_F(BoxesFileTest, WhatCannotBeReadIsNamedWithItsLine) {
  for (const auto& [rows, cause] :
       {std::pair("1,0,1,1,9,9\n\n1,soon,1,1,9,9", "line 4: 'soon' is no time"),
        {"1,0,1,1,9,wide", "line 2: 'wide' is no height"},
        {"1,0,1,1,0.1,0.2", "'0.1' is no width in pixels"},
        {"1,0,nan,1,9,9", "'nan'"},
        {"1,-1,1,1,9,9", "'-1' is no time"},
        {"1,0,5,1,1,9,9", "'9' is under no column"},
        {"Total,7", "line 2: 'Total' begins a row with no x"},
        {"1,\"0,5\",1,1,9,9", "'0,5' is not clear"},
        {"1,0,1,1,9,9\n1,0,2,1,9,9", "line 3: '1' has another box"},
        {"1,0,1,1,9,9,\"open\n2,0,1,1,9,9", "line 2"},
        {"Ann,0,1,1,9,9\nann,1,1,1,9,9", "line 3: 'ann' is an earlier id"},
        {"far,0,500,1,9,9", "'far' lies outside the picture"},
        {"late,250,1,1,9,9", "'late' begins; times are in seconds"}}) {
    const Result result = Read(std::string("id,time,x,y,width,height\n") + rows);
    EXPECT_EQ(result.status, 1) << rows;
    EXPECT_THAT(result.output, HasSubstr(cause));
  }
  EXPECT_THAT(Read("id;time;x;y;width;height\n1;0,5;1.200;1;9;9").output,
              HasSubstr("'1.200' is not clear"));
  for (const char* text : {"", "1,0,1,1,9,9"}) {
    EXPECT_THAT(Read(text).output, HasSubstr("no line names the columns"));
  }
  EXPECT_NE(Run("test -e out.mkv").status, 0);
}

TEST_F(BoxesFileTest, AFileWithNoRowsBlursNothingAndADoubtfulBoxIsNotEnough) {
  EXPECT_EQ(Read("id,time,x,y,width,height\n").status, 0);
  EXPECT_EQ(Output(R"(
      gaussianpsf in.mp4 out.mkv --boxes x.csv $fill; darkness out.mkv null
      printf '%s\n' 1,0.2,0,0,4,4 -2,0.4,0,0,4,4 >>x.csv
      gaussianpsf in.mp4 out.mkv --boxes x.csv $fill roi-required=true 2>/dev/null; darkness out.mkv null)"),
            "gaussianpsf: x.csv has no boxes\n..........\n##.#######\n");
}

TEST_F(BoxesFileTest, ASmallBoxKeepsItsOwnSigmaBesideALargeOne) {
  EXPECT_EQ(Output(R"(
      printf '%s\n' id,time,x,y,width,height small,0,200,90,40,40 >one.csv
      { cat one.csv; echo large,0,180,300,204,204; } >two.csv
      for boxes in one two; do gaussianpsf "$photograph" $boxes.png --boxes $boxes.csv; done
      gaussianpsf "$photograph" shared.png --boxes two.csv vary=false
      for other in two shared; do
        convert one.png $other.png -crop 40x40+200+90 -compose difference -composite -format '%[fx:maxima<4/255]' info:
      done)"),
            "10");
}

}  // namespace
}  // namespace gaussianpsf::test
