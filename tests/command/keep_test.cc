// Which boxes --keep takes off the list, when others lie on the kept face or cross it.
#include "tools/cli/following/keep.h"

#include <gmock/gmock.h>

#include <string>
#include <vector>

namespace gaussianpsf::cli {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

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

TEST_F(KeepTest, AnEchoGoesWithItsFaceWhicheverIsPointedAt) {
  for (const char* place : {"150,150@0", "170,190@6"}) {
    EXPECT_EQ(Left({face_, Standing("2", kPart, 4, true)}, {place}), "0000000000") << place;
    EXPECT_THAT(notes_, IsEmpty());
  }
}

TEST_F(KeepTest, AnEchoIsBlurredWhereItsFaceIs) {
  face_.breaks = {6};
  EXPECT_EQ(Left({face_, Standing("2", kPart, 4, true)}, {"150,150"}), "0000002222");
}

TEST_F(KeepTest, AFaceThatIsUprightOrMostlyBesideOrLeavesIsNoEcho) {
  Path leaving = Standing("2", kPart, 4, true);
  leaving.rows.back().box.x = 400;
  for (const Path& other :
       {Standing("2", kPart, 4), Standing("2", {155, 100, 100, 140}, 4, true), leaving}) {
    EXPECT_EQ(Left({face_, other}, {"130,150"}), "0000222222");
  }
  // In a picture that lies on its side, no face is upright.
  face_.unconfirmed = true;
  EXPECT_EQ(Left({face_, Standing("2", kPart, 4, true)}, {"130,150"}), "0000222222");
}

TEST_F(KeepTest, DoubtfulRivalsAreAllNamedAtOnceAndCanBeRemoved) {
  const Paths paths = {face_, Standing("-2", kPart, 4), Standing("-3", {90, 90, 100, 60}, 7)};
  EXPECT_EQ(Left(paths, {"150,170"}), "0000222333");
  EXPECT_THAT(notes_, ElementsAre(HasSubstr("from 0:04.00"), HasSubstr("--keep 170,190@0:04.50"),
                                  HasSubstr("--keep 140,120@0:07.50")));
  EXPECT_EQ(Left(paths, {"150,170", "170,190@0:04.50", "140,120@0:07.50"}), "0000000000");
  EXPECT_THAT(notes_, IsEmpty());
}

// The tracks have changed places: the person comes along the first, and goes on along the second.
TEST_F(KeepTest, KeepingOnePersonOnBothSidesOfACrossingShowsNoStranger) {
  const auto at = [](double x) { return Box{x, 100, 100, 140}; };
  const Paths paths = {{"1", {{0, at(0)}, {5, at(250)}, {9, at(50)}}},
                       {"2", {{0, at(500)}, {5, at(250)}, {9, at(450)}}}};
  EXPECT_EQ(Left(paths, {"50,170@0", "500,170@9"}), "1111121111");
}

}  // namespace
}  // namespace gaussianpsf::cli
