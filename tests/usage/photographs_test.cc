// What phones and cameras put in and around a picture, read back with ImageMagick and ExifTool.
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;

class PhotographsTest : public ShellTest {
 protected:
  PhotographsTest() { Output(R"(convert "$photograph" -strip -resize '256x128!' PNG24:in.png)"); }
};

TEST_F(PhotographsTest, HeicAndAvifComeOutWholeAndUpright) {
  for (const auto& [making, turning] :
       {std::pair("heif-enc -q 90 in.png -o x.heic", ""),
        {"heif-enc -q 90 --full_range_flag 0 in.png -o x.heic", ""},
        {"avifenc -s 10 -d 10 in.png x.avif", ""},
        {"avifenc -s 10 -y 420 -r limited --cicp 1/13/1 in.png x.avif", ""},
        {"avifenc -s 10 --grid 2x2 in.png x.avif", ""},
        {"avifenc -s 10 --grid 2x2 -d 10 -y 420 in.png x.avif", ""},
        {"avifenc -s 10 --irot 1 in.png x.avif", "-rotate 270"},
        {"avifenc -s 10 --irot 1 --grid 2x2 in.png x.avif", "-rotate 270"},
        {"avifenc -s 10 --imir 1 in.png x.avif", "-flop"},
        {"avifenc -s 10 --crop 20,10,100,60 in.png x.avif", "-crop 100x60+20+10 +repage"}}) {
    const Result result = Run(R"(
        rm -f x.*; $1 &>/dev/null; convert in.png $2 shown.png
        gaussianpsf x.* out.png sigma=2
        is_blur_of shown.png out.png 2)",
                              {making, turning});
    EXPECT_EQ(result.status, 0) << making << ": " << result;
    EXPECT_EQ(result.output, "") << making;
  }
}

TEST_F(PhotographsTest, HeicAndAvifKeepDepthAlphaAndColour) {
  EXPECT_EQ(Output(R"(
      convert in.png -alpha set -channel A -fx '0.5+0.5*(i<80)' PNG64:alpha.png
      heif-enc -q 90 alpha.png -o deep.heic &>/dev/null
      avifenc -s 10 --premultiply -d 8 alpha.png premultiplied.avif >/dev/null
      for in in deep.heic premultiplied.avif; do
        gaussianpsf $in out.png sigma=2; is_blur_of alpha.png out.png 2; probe out.png stream=pix_fmt
      done
      cp /usr/share/color/icc/compatibleWithAdobeRGB1998.icc own.icc
      convert in.png -profile own.icc own.jpg; heif-enc own.jpg -o own.heic &>/dev/null
      gaussianpsf own.heic out.jpg; convert out.jpg icc:- | cmp - own.icc)"),
            "rgba64be\nrgba\n");
  EXPECT_THAT(Output(R"(
      avifenc -s 10 -d 10 --cicp 9/16/9 in.png hdr.avif >/dev/null
      gaussianpsf hdr.avif out.png; LC_ALL=C grep -acP 'cICP\x09\x10\x00\x01' out.png
      gaussianpsf hdr.avif out.jpg)"),
              testing::ContainsRegex("^1\n.*cannot hold this gamma"));
}

TEST_F(PhotographsTest, ACutOffHeicFails) {
  const Result result = Run(
      "heif-enc in.png -o x.heic &>/dev/null; truncate -s -200 x.heic; gaussianpsf x.heic out.jpg");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("damaged or cut off"));
}

TEST_F(PhotographsTest, TheDateAndAPanoramaStayAndNoPlaceOrThumbnail) {
  EXPECT_EQ(Output(R"(
      convert in.png -resize 32x32 -set comment Secret thumbnail.jpg
      for kind in jpg png tif webp; do convert in.png x.$kind; done
      heif-enc -t 32 in.png -o x.heic &>/dev/null
      exiftool -q -q -overwrite_original -DateTimeOriginal='2019:02:03 04:05:06' -OffsetTimeOriginal=+02:00 \
        -GPSLatitude=12.5 -XMP:Creator=Secret -Artist=Secret -XMP-GPano:ProjectionType=equirectangular \
        -XMP-GPano:FullPanoWidthPixels=256 x.*
      exiftool -q -overwrite_original '-ThumbnailImage<=thumbnail.jpg' x.jpg
      for in in x.*; do for out in jpg png; do gaussianpsf $in out-$in.$out; done; done 2>&1 | uniq -c | xargs
      if grep -a Secret out-*; then exit 1; fi
      exiftool -T -DateTimeOriginal -OffsetTimeOriginal -ProjectionType -FullPanoWidthPixels \
        -GPSLatitude -ThumbnailImage -Warning out-* | uniq -c | xargs)"),
            "10 gaussianpsf: its location is left out\n10 2019:02:03 04:05:06 +02:00 "
            "equirectangular 256 - - -\n");
}

TEST_F(PhotographsTest, AWholePanoramaHasNoSeamAndAPartOfOneDoesNotWrap) {
  const std::string edges = R"(
      convert -size 64x64 xc:black xc:white +append -depth 8 PNG24:x.png
      exiftool -q -q -overwrite_original -XMP-GPano:{ProjectionType=equirectangular,CroppedAreaImageWidthPixels=128,FullPanoWidthPixels=$1} x.png
      gaussianpsf x.png out.png sigma=10 --force
      convert out.png -format '%[fx:round(10*p{0,0})] %[fx:round(10*p{127,0})]' info:)";
  EXPECT_EQ(Output(edges, {"128"}), "5 5");
  EXPECT_EQ(Output(R"(
      printf '%s\n' id,time,x,y,width,height 1,0,0,20,20,20 >near.csv
      gaussianpsf x.png a.png --boxes near.csv $fill
      gaussianpsf x.png b.png --box -10,20,20,20 $fill
      gaussianpsf x.png c.png --box 40,20,20,20 $fill # Its twin is out of sight, and gets no warning.
      convert a.png b.png -format '%[fx:p{125,30}]%[fx:p{100,30}]' info:)"),
            "0101");
  EXPECT_EQ(Output(edges, {"400"}), "0 10");
}

TEST_F(PhotographsTest, APlaceInXmpIsNamedToo) {
  EXPECT_THAT(Output("convert in.png x.jpg; exiftool -q -XMP:GPSLatitude=12.5 x.jpg; gaussianpsf "
                     "x.jpg out.jpg"),
              HasSubstr("location is left out"));
}

TEST_F(PhotographsTest, AGainMapIsNamedAsSuchAndOtherPicturesAsFurtherOnes) {
  Output(R"(
      convert in.png main.jpg; convert in.png -resize 50% small.jpg
      exiftool -q -XMP-dc:Description=http://ns.adobe.com/hdr-gain-map/1.0/ -o map.jpg small.jpg)");
  const std::string blur = "cat main.jpg $1 >x.jpg; gaussianpsf x.jpg out.jpg";
  EXPECT_EQ(Output(blur, {"map.jpg"}),
            "gaussianpsf: the gain map is left out, so it is no longer shown as HDR\n");
  EXPECT_THAT(Output(blur, {"small.jpg"}),
              testing::MatchesRegex("gaussianpsf: further pictures[^\n]*\n"));
  EXPECT_THAT(Output(blur, {"map.jpg small.jpg"}),
              testing::ContainsRegex("further pictures.*gain map"));
}

TEST_F(PhotographsTest, APictureThatKeepsItsHdrCurveIsNotSaidToLoseHdr) {
  EXPECT_EQ(Output(R"(
      avifenc -s 10 -d 10 --cicp 9/16/9 in.png x.avif >/dev/null
      exiftool -q -XMP-dc:Description=http://ns.adobe.com/hdr-gain-map/1.0/ x.avif
      gaussianpsf x.avif out.png)"),
            "gaussianpsf: the gain map is left out\n");
}

TEST_F(PhotographsTest, NothingRidesInAProfileOrInAChunkOfColour) {
  EXPECT_EQ(Output(R"(
      cp /usr/share/color/icc/compatibleWithAdobeRGB1998.icc own.icc
      at=$(offset_of own.icc cprt); put own.icc $at priv
      put own.icc $(od -An -j $((at + 4)) -N4 -tu4 --endian=big own.icc) Secret
      convert in.png x.jpg; exiftool -q '-ICC_Profile<=own.icc' x.jpg; gaussianpsf x.jpg out.jpg
      convert out.jpg -profile /usr/share/color/icc/sRGB.icc null:
      crc=$(printf gAMASecret | gzip | tail -c8 | od -An -N4 -tx4 | sed 's/ //; s/../\\x&/g')
      { head -c33 in.png; printf "\0\0\0\6gAMASecret$crc"; tail -c +34 in.png; } >x.png; gaussianpsf x.png out.png
      grep -ac Secret x.jpg out.jpg x.png out.png | cut -d: -f2 | xargs)"),
            "gaussianpsf: what is not colour in its profile is left out\n1 0 1 0\n");
}

}  // namespace
}  // namespace gaussianpsf::test
