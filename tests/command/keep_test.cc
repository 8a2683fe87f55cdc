// Which boxes --keep takes off the list, when others lie on the kept face or cross it.
#include "tools/cli/following/keep.h"

#include <gmock/gmock.h>

#include <string>
#include <vector>

namespace gaussianpsf::cli {
namespace {

using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;

// Ten frames of a second each.
class KeepTest : public testing::Test {
 protected:
  static Path Standing(const std::string& id, const Box& box, double from = 0,
                       bool unconfirmed = false) {
    return {.id = id, .rows = {{from, box}, {9, box}}, .unconfirmed = unconfirmed};
  }

  // How many boxes are left in each frame.
  std::string Left(Paths paths, const std::vector<std::string>& places) {
    std::vector<TimeSpan> frames(10);
    for (int i = 0; i < 10; ++i) frames[i] = {1.0 * i, i + 1.0};
    std::vector<BoxOption> points;
    points.reserve(places.size());
    for (const std::string& place : places) points.emplace_back(BoxOption::Form::kKeep, place);
    notes_.clear();
    Keep(points, {.width = 640, .height = 360}, frames, paths, notes_);
    std::string left;
    for (const TimeSpan& frame : frames) {
      left += std::to_string(std::ranges::count_if(
          paths, [&](const Path& path) { return path.At(frame).has_value(); }));
    }
    return left;
  }

  static constexpr Box kWhole{100, 100, 100, 140};
  static constexpr Box kPart{120, 160, 100, 60};
  Path face_ = Standing("1", kWhole);
  Notes notes_;
};

TEST_F(KeepTest, ABoxFromATurnedViewStaysUntilItIsKeptToo) {
  const Paths paths = {face_, Standing("2", kPart, 4, true)};
  EXPECT_EQ(Left(paths, {"150,150"}), "0000222222");
  EXPECT_THAT(notes_, Contains(HasSubstr("--keep 170,190@0:04.50")));
  EXPECT_EQ(Left(paths, {"150,150", "170,190@6"}), "0000000000");
  EXPECT_THAT(notes_, Each(EndsWith(" to 0:10.00")));
}

TEST_F(KeepTest, NoDoubtIsReportedWhereAnotherKeepSettlesIt) {
  face_.breaks = {6};
  EXPECT_EQ(Left({face_}, {"150,150", "150,150@8"}), "0000000000");
  EXPECT_THAT(notes_, Each(EndsWith(" to 0:10.00")));
}

TEST_F(KeepTest, RemovingAFalseAlarmDoesNotShowTheFaceUnderIt) {
  EXPECT_EQ(Left({face_, Standing("2", kPart, 4, true)}, {"170,190@6"}), "1111221222");
}

TEST_F(KeepTest, AGoodFaceOrOneThatLeavesIsNoPartOfAnother) {
  const auto stays_a_rival = [&](const Path& other) {
    EXPECT_EQ(Left({face_, other}, {"130,150", "170,190@4"}), "0000122222");
    Left({face_, other}, {"130,150"});
    EXPECT_THAT(notes_, ElementsAre(HasSubstr("cannot be told")));
  };
  stays_a_rival(Standing("2", kPart, 4));
  stays_a_rival({"-2", {{4, kPart}, {9, kPart.Moved(80, 0)}}});
  // In a picture that lies on its side, no face is upright.
  face_.unconfirmed = true;
  stays_a_rival(Standing("2", kPart, 4, true));
}

TEST_F(KeepTest, DoubtfulRivalsAreAllNamedAtOnceAndCanBeRemoved) {
  const Paths paths = {face_, Standing("-2", kPart, 4), Standing("-3", {90, 90, 100, 60}, 7)};
  EXPECT_EQ(Left(paths, {"150,170"}), "0000222333");
  EXPECT_THAT(notes_, ElementsAre(HasSubstr("from 0:04.00 on"), HasSubstr("--keep 170,190@0:04.50"),
                                  HasSubstr("--keep 140,120@0:07.50")));
  EXPECT_EQ(Left(paths, {"150,170", "170,190@0:04.50", "140,120@0:07.50"}), "0000000000");
  EXPECT_THAT(notes_, Each(EndsWith(" to 0:10.00")));
}

// The tracks have changed places: the person comes along the first, and goes on along the second.
TEST_F(KeepTest, KeepingOnePersonOnBothSidesOfACrossingShowsNoStranger) {
  const auto at = [](double x) { return Box{x, 100, 100, 140}; };
  for (const char* id : {"2", "-2"}) {
    const Paths paths = {{"1", {{0, at(0)}, {5, at(250)}, {9, at(50)}}},
                         {id, {{0, at(500)}, {5, at(250)}, {9, at(450)}}}};
    EXPECT_EQ(Left(paths, {"50,170@0", "500,170@9"}), "1111121111") << id;
  }
}

}  // namespace
}  // namespace gaussianpsf::cli
