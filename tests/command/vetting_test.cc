// What text and which parts of a profile or a font go on from IN to OUT.
#include <gmock/gmock.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "tools/cli/base/vetting.h"

namespace gaussianpsf::cli {
namespace {

TEST(Vetting, WordsGoOnInAnyScript) {
  for (const char* text : {"",
                           "Home: 2, and the guests have yet to score",
                           "♪ ♪",
                           "3 - 1",
                           "It costs $12.50, or 11,20 €.",
                           "今日はいい天気ですね。散歩に行きましょう。",
                           "नमस्ते, आप कैसे हैं?",
                           "مرحبا بالعالم",
                           "Привет!\r\nКак дела?",
                           "2019-02-03T04:05:06.000000Z",
                           "VID_20190203_040506.mp4",
                           "It is 21° today, and 5'11\" of snow fell",
                           "Call 555-123-4567 or see https://example.org/watch?v=abcdefghijk",
                           "A long 1.50 m plank",
                           "Pi is 3.14159 and e is 2.71828.",
                           "Trip 20240501 12000100",
                           "Call 5551234, 5554321.",
                           "Bake at 180° 20'",
                           "en lat 3,5-åring",
                           "Show S01 E02 ",
                           "In the late 1960s in London, 200 bands played",
                           "Noooooooooooooooooooooooooooooooooooooooooooooo!"}) {
    EXPECT_EQ(WhyWithheld(text), "") << text;
  }
}

TEST(Vetting, APlaceIsKnownInEveryUsualForm) {
  for (const char* text : {"Lat: 48.1, Lon: 11.5",
                           "We met at 48.1374, 11.5755 last year",
                           "48,1374; 11,5755",
                           "GPS (11.57, 48.13, 19)",
                           "[latitude: -8.4] [longitude: 115.1]",
                           "N48°08'14.6\" E11°34'31.8\"",
                           "48° 8.24′ N",
                           "48 deg 8' 14.64\" N",
                           "48.13N 11.57E",
                           "48.13° N, 11.57° E",
                           "N48.137 E11.575 50km/h",
                           "+48.1374+011.5755/",
                           "+48.1-011.5/",
                           "+4808+01134/",
                           "$GPRMC,101010,A,4808.2,N",
                           "$GNGGA,",
                           "GPS: 48° 51.50220 N, 2° 17.66886 E",
                           "N 48° 51.502 E 002° 17.670",
                           "N48 51.502 E2 17.670 at speed",
                           "Lat 48 51.502 N Lon 2 17.670 E",
                           "48 51 30 N 2 17 40 E",
                           "48:51:30N 2:17:40E",
                           "N48.858370 heading north",
                           "北緯35度39分31秒 東経139度44分43秒",
                           "geo:48.858,2.294",
                           "GPSLatitude: 48.85 GPSLongitude: 2.29",
                           "Lat: 48.858400\nAlt: 35 m, at 12 km/h\nLon: 2.294500",
                           "Breite: 48.858400 Länge: 2.294500",
                           "48.858400 degrees north, 2.294500 degrees east",
                           "48.858400 N 35m 2.294500 E",
                           "https://maps.example.org/?q=48.858,2.294",
                           "481374000,115755000"}) {
    EXPECT_EQ(WhyWithheld(text), kHoldsAPlace) << text;
  }
}

TEST(Vetting, TelemetryIsNoWords) {
  using namespace std::string_literals;
  for (const std::string& text : {"DASH\0\0\0\1 with words after it"s, "caf\xe9 au lait"s,
                                  "Bell\a"s, ";;4;?K;9+;;;C;T?;8;;;A;;N;;=E;M;;62>F;-?=K-E:;*1~"s,
                                  "TGF0aXR1ZGUgZm9ydHkgZWlnaHQgYW5kIGEgbGl0dGxl"s,
                                  "12 -7 33;14 -9 31;15 -8 30;11 -7 29;10 -6 28"s}) {
    EXPECT_EQ(WhyWithheld(text), kIsNoWords) << text;
  }
}

// Adds a directory, and a table of eight bytes under each name.
Bytes WithTables(Bytes file, const std::vector<std::string>& names, std::size_t entry_size) {
  const std::size_t tables = file.size() + entry_size * names.size();
  for (std::size_t i = 0; i < names.size(); ++i) {
    file.insert(file.end(), names[i].begin(), names[i].end());
    file.resize(file.size() + entry_size - 12);
    AppendNumber(file, tables + 8 * i, 4);
    AppendNumber(file, 8, 4);
  }
  for (const std::string& name : names) {
    std::ranges::copy("<<" + name + ">>", std::back_inserter(file));
  }
  return file;
}

Bytes ProfileWith(const std::vector<std::string>& names) {
  Bytes header(128);
  std::ranges::copy(std::string("acsp"), &header[36]);
  AppendNumber(header, names.size(), 4);
  return WithTables(header, names, 12);
}

Bytes FontWith(const std::vector<std::string>& names, bool in_collection) {
  Bytes header;
  if (in_collection) header = {'t', 't', 'c', 'f', 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 16};
  AppendNumber(header, 0x10000, 4);
  AppendNumber(header, names.size(), 2);
  AppendNumber(header, 0, 6);
  return WithTables(header, names, 16);
}

TEST(Vetting, AProfileKeepsItsColourAlone) {
  const Bytes ordinary = ProfileWith({"desc", "rXYZ", "A2B0"});
  Bytes profile = ordinary;
  EXPECT_FALSE(PruneProfile(profile));
  EXPECT_EQ(profile, ordinary);

  profile = ProfileWith({"priv", "rXYZ"});
  std::ranges::copy(std::string("Secret"), std::back_inserter(profile));
  EXPECT_TRUE(PruneProfile(profile));
  EXPECT_THAT(
      std::string(AsText(profile)),
      testing::Not(testing::AnyOf(testing::HasSubstr("priv"), testing::HasSubstr("Secret"))));
  EXPECT_EQ(NumberAt(profile, 128, 4), 1);
  EXPECT_EQ(AsText(profile).substr(NumberAt(profile, 136, 4), 8), "<<rXYZ>>");

  profile.assign(999, 'x');
  EXPECT_TRUE(PruneProfile(profile));
  EXPECT_THAT(profile, testing::IsEmpty());
}

TEST(Vetting, AFontKeepsItsGlyphsAlone) {
  for (const bool in_collection : {false, true}) {
    const Bytes ordinary = FontWith({"OS/2", "cmap", "glyf", "name"}, in_collection);
    Bytes font = ordinary;
    EXPECT_FALSE(PruneFont(font));
    EXPECT_EQ(font, ordinary);

    font = FontWith({"CBDT", "cmap", "name"}, in_collection);
    const std::size_t name_size = font.size() - 3 * std::size_t{8} - 1;
    std::ranges::copy(std::string("48.1374, 11.5755 and a picture"), std::back_inserter(font));
    font[name_size] = 8 + 16;
    EXPECT_TRUE(PruneFont(font));
    for (const std::string part : {"<<cmap>>", "CBDT", "1374", "picture"}) {
      EXPECT_EQ(AsText(font).find(part) != std::string::npos, part == "<<cmap>>") << part;
    }
    EXPECT_EQ(NumberAt(font, in_collection ? 20 : 4, 2), 1);
  }
  Bytes other = FontWith({"glyf"}, false);
  EXPECT_TRUE(PruneFont(other));
  EXPECT_THAT(other, testing::IsEmpty());
}

TEST(Vetting, AMutatedProfileOrFontNeverGrows) {
  std::mt19937 random(1);
  for (int round = 0; round < 4000; ++round) {
    const bool font = round % 2 == 1;
    Bytes file = font ? FontWith({"cmap", "name", "priv"}, round % 4 == 1)
                      : ProfileWith({"desc", "rXYZ", "priv"});
    for (int i = 0; i < 3; ++i) {
      file[(font ? 0 : 128) + random() % 60] = random() % 2 == 0 ? 255 : random();
    }
    const std::size_t size = file.size() - random() % 70;
    file.resize(size);
    (font ? PruneFont : PruneProfile)(file);
    EXPECT_LE(file.size(), size);
  }
}

}  // namespace
}  // namespace gaussianpsf::cli
