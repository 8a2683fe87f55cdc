// What text and which parts of a profile go on from IN to OUT.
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

// With a tag of eight bytes under each name.
Bytes ProfileWith(const std::vector<std::string>& names) {
  Bytes profile(128);
  std::ranges::copy(std::string("acsp"), &profile[36]);
  AppendNumber(profile, names.size(), 4);
  for (std::size_t i = 0; i < names.size(); ++i) {
    profile.insert(profile.end(), names[i].begin(), names[i].end());
    AppendNumber(profile, 132 + 12 * names.size() + 8 * i, 4);
    AppendNumber(profile, 8, 4);
  }
  for (const std::string& name : names) {
    std::ranges::copy("<<" + name + ">>", std::back_inserter(profile));
  }
  return profile;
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

TEST(Vetting, AMutatedProfileNeverGrows) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    Bytes profile = ProfileWith({"desc", "rXYZ", "priv"});
    for (int i = 0; i < 3; ++i) profile[128 + random() % 40] = random() % 2 == 0 ? 255 : random();
    const std::size_t size = profile.size() - random() % 70;
    profile.resize(size);
    PruneProfile(profile);
    EXPECT_LE(profile.size(), size);
  }
}

}  // namespace
}  // namespace gaussianpsf::cli
