// The tracker and its flow, on a scene whose motion is known. They need no model.
#include <gmock/gmock.h>

#include <functional>
#include <random>

#include "plugin/faces/tracker.h"

namespace gaussianpsf::test {
namespace {

// Smooth detail at several scales, which can be drawn at any place.
class Scenery {
 public:
  explicit Scenery(unsigned seed, double contrast = 1) : contrast_(contrast) {
    std::mt19937 random(seed);
    const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
    for (int i = 0; i < 12; ++i) {
      waves_.emplace_back(std::polar(0.02 + 0.5 * std::pow(share(), 2), 6.28 * share()),
                          6.28 * share());
    }
  }

  [[nodiscard]] double At(Vector point) const {
    double level = 128;
    for (const auto& [wave, phase] : waves_) {
      level += 17 * std::sin((point * std::conj(wave)).real() + phase);
    }
    return std::clamp(level, 0.0, 255.0) * contrast_;
  }

 private:
  double contrast_;
  std::vector<std::pair<Vector, double>> waves_;
};

constexpr int kSceneWidth = 320;
constexpr int kSceneHeight = 180;

GreyFrame Drawn(const std::function<double(Vector)>& level) {
  Bitmap grey{kSceneWidth, kSceneHeight, 1, kSceneWidth};
  for (int y = 0; y < grey.height; ++y) {
    for (int x = 0; x < grey.width; ++x) {
      grey.bytes.push_back(std::lround(level({x + 0.5, y + 0.5})));
    }
  }
  return std::make_shared<Bitmap>(std::move(grey));
}

// A point p of the scenery is at zoom·p + shift.
GreyFrame Filmed(const Scenery& scenery, Vector shift, Vector zoom = 1) {
  return Drawn([&](Vector point) { return scenery.At((point - shift) / zoom); });
}

Vector MiddleOf(const Box& box) { return {box.x + box.width / 2, box.y + box.height / 2}; }

TEST(Flow, MeasuresAShiftAZoomAndATurnBothWaysEvenInTheDark) {
  const Box box{120, 60, 48, 60};
  const Vector zoom = std::polar(1.03, 0.02);
  const Vector shift(7, -9);
  const Vector later = zoom * MiddleOf(box) + shift;
  for (const double contrast : {1.0, 0.1}) {
    const Scenery scenery(1, contrast);
    const Flow flow = Flow::Between(Filmed(scenery, 0), Filmed(scenery, shift, zoom)).value();
    const Movement on = flow.Of(box, Direction::kForward).value();
    EXPECT_LT(std::abs(MiddleOf(on.Apply(box)) - later), 0.2);
    EXPECT_LT(std::abs(on.zoom - zoom), 0.005);
    const Box back = flow.Of(on.Apply(box), Direction::kBackward).value().Apply(on.Apply(box));
    EXPECT_GT(Overlap(back, box), 0.97);
    EXPECT_LT(flow.Cost(box, on, Direction::kForward), kOtherThing / 2);
    EXPECT_GT(flow.Cost(box, {{-70, 30}}, Direction::kForward), kOtherThing);
    EXPECT_FALSE(flow.Of(box.Moved(999, 0), Direction::kForward));
  }
}

TEST(Flow, TellsACutFromMotionAndFromAChangeOfExposure) {
  for (const double contrast : {1.0, 0.1}) {
    EXPECT_FALSE(Flow::Between(Filmed(Scenery(1, contrast), 0), Filmed(Scenery(2, contrast), 0)));
  }
  const Scenery scenery(1, 0.8);
  EXPECT_TRUE(Flow::Between(Filmed(scenery, 0),
                            Drawn([&](Vector point) { return scenery.At(point) + 30; })));
}

TEST(Flow, NeitherAFlashNorNoiseInTheDarkIsACut) {
  EXPECT_TRUE(Flow::Between(Filmed(Scenery(1, 0.6), 0), Filmed(Scenery(1, 1), 0)));
  const Scenery dark(1, 0.125);
  std::mt19937 random(1);
  const auto noisy = [&](Vector point) {
    return dark.At(point) + static_cast<double>(random() % 9);
  };
  EXPECT_TRUE(Flow::Between(Drawn(noisy), Drawn(noisy)));
}

TEST(Flow, TakesAnySize) {
  for (const auto& [width, height] : {std::pair(1, 1), {640, 1}, {2, 640}, {13, 9}, {4096, 30}}) {
    const auto frame = std::make_shared<Bitmap>(Bitmap{
        width, height, 1, width, std::vector<std::uint8_t>(std::size_t{1} * width * height, 99)});
    const Box box{0, 0, 5, 5};
    EXPECT_GT(
        Overlap(Flow::Between(frame, frame).value().Of(box, Direction::kForward).value().Apply(box),
                box),
        0.99);
  }
}

class TrackerTest : public testing::Test {
 protected:
  // Frames are a tenth of a second apart.
  const std::vector<Track>& Show(GreyFrame frame, const std::vector<Face>& faces,
                                 double rounds = 0) {
    tracker_.Advance(last_ ? Flow::Between(last_, frame) : std::nullopt);
    last_ = std::move(frame);
    tracker_.See(faces, {0.1 * frames_++, rounds}, 1.05, 0.5);
    return tracker_.tracks();
  }

  const Scenery scenery_{1};

 private:
  Tracker tracker_;
  GreyFrame last_;
  int frames_ = 0;
};

TEST_F(TrackerTest, AFaceThatIsNotSeenMovesAndGrowsWithThePictureUntilItsTimeIsUp) {
  const Box face{100, 60, 30, 36};
  Show(Filmed(scenery_, 0), {{face, 0.9}});
  for (int n = 1; n <= 10; ++n) {
    const double zoom = 1 + 0.03 * n;
    const auto& tracks = Show(Filmed(scenery_, {3.0 * n, -2.0 * n}, zoom), {});
    ASSERT_EQ(tracks.size(), 1) << n;
    EXPECT_GT(Overlap(tracks[0].box, face.Scaled(zoom, zoom).Moved(3 * n, -2 * n)), 0.85) << n;
  }
  EXPECT_THAT(Show(Filmed(scenery_, {30, -20}, 1.3), {}), testing::IsEmpty());
}

TEST_F(TrackerTest, AFaceIsFollowedAcrossABackgroundThatStands) {
  const Scenery skin(2);
  for (int n = 0; n < 10; ++n) {
    const Box face = Box{60, 70, 28, 32}.Moved(5 * n, n);
    const auto level = [&](Vector point) {
      const bool inside = Overlap(face, {point.real(), point.imag(), 0.01, 0.01}) > 0;
      return inside ? skin.At(point - MiddleOf(face)) : scenery_.At(point);
    };
    const auto& tracks =
        Show(Drawn(level), n == 0 ? std::vector<Face>{{face, 0.9}} : std::vector<Face>());
    EXPECT_GT(Overlap(tracks.at(0).box, face), 0.7) << n;
  }
}

TEST_F(TrackerTest, IdsStayWithTheirFacesAndACutEndsThem) {
  const Face left{{40, 60, 30, 36}, 0.9};
  const Face right{{75, 60, 30, 36}, 0.8};
  Show(Filmed(scenery_, 0), {left, right});
  // Each is now nearer to where the other was.
  const auto& tracks =
      Show(Filmed(scenery_, 20), {{right.box.Moved(20, 0), 0.9}, {left.box.Moved(20, 0), 0.7}});
  ASSERT_EQ(tracks.size(), 2);
  EXPECT_EQ(tracks[0].id, 0);
  EXPECT_EQ(tracks[0].box, left.box.Moved(20, 0));
  EXPECT_EQ(tracks[1].box, right.box.Moved(20, 0));
  EXPECT_THAT(Show(Filmed(Scenery(2), 0), {left}),
              testing::ElementsAre(testing::Field(&Track::id, 2)));
}

TEST_F(TrackerTest, WhatATileCutsFromAKnownFaceIsNoNewFace) {
  const GreyFrame frame = Filmed(scenery_, 0);
  const Face large{{100, 30, 90, 120}, 0.9};
  const Box part{105, 40, 30, 50};
  EXPECT_EQ(Show(frame, {large, {part, 0.8, true, true}}).size(), 1);
  EXPECT_EQ(Show(frame, {large, {part.Moved(100, 0), 0.8, true, true}}).size(), 2);
  EXPECT_EQ(Show(frame, {large, {part, 0.8, true, false}}).size(), 3);
}

TEST_F(TrackerTest, AFaceWaitsForItsViewToComeRound) {
  const GreyFrame frame = Filmed(scenery_, 0);
  Show(frame, {{{40, 60, 30, 36}, 0.9, true}, {{140, 60, 30, 36}, 0.9, false}});
  for (int n = 1; n < 20; ++n) EXPECT_EQ(Show(frame, {}, n / 19.5).size(), n <= 10 ? 2 : 1) << n;
  EXPECT_THAT(Show(frame, {}, 20 / 19.5), testing::IsEmpty());
}

}  // namespace
}  // namespace gaussianpsf::test
