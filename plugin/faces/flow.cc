// A dense, coarse flow finds cuts and large motion. Lucas and Kanade's then refines it within a
// box.
#include "plugin/faces/flow.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <utility>

#include "plugin/faces/opencv.h"

namespace gaussianpsf {
namespace {

constexpr const char* kNoFlow = "the picture's motion cannot be measured";

// In codes, on average. Motion leaves up to 4 unexplained, and a cut 40 or more.
constexpr double kCut = 12;
// The same within a box, whose edge may slip.
constexpr double kOtherThing = 25;
// One movement explains the picture better than another if it leaves less than this share.
constexpr double kClearlyLess = 0.75;

cv::Mat MatOf(const Bitmap& grey) {
  return {grey.height, grey.width, CV_8U, const_cast<std::uint8_t*>(grey.bytes.data()),
          static_cast<std::size_t>(grey.stride)};
}

cv::Rect PartOf(const Bitmap& grey, const Box& box) {
  const auto [x, y] = box.Outward().Within({{0, grey.width}, {0, grey.height}});
  return {x.begin, y.begin, x.size(), y.size()};
}

cv::Mat Resized(const cv::Mat& picture, cv::Size size) {
  cv::Mat result;
  cv::resize(picture, result, size, 0, 0, cv::INTER_AREA);
  return result;
}

// The mean distance, but for a change of exposure.
double Unexplained(const cv::Mat& a, const cv::Mat& b) {
  cv::Mat difference;
  cv::subtract(a, b, difference, cv::noArray(), CV_16S);
  return cv::mean(cv::abs(difference - cv::mean(difference)))[0];
}

Vector Median(const std::vector<Vector>& vectors) {
  std::vector<double> parts(vectors.size());
  const auto median = [&](auto part) {
    std::ranges::transform(vectors, parts.begin(), part);
    std::ranges::nth_element(parts, parts.begin() + std::ssize(parts) / 2);
    return parts[parts.size() / 2];
  };
  return {median([](Vector v) { return v.real(); }), median([](Vector v) { return v.imag(); })};
}

struct Match {
  Vector from;
  Vector to;
};

// Leaves those that have enough detail, and are found again.
std::vector<Match> Refined(const Bitmap& from, const Bitmap& to, const std::vector<Match>& rough,
                           double gain) {
  constexpr int kWindow = 11;
  constexpr int kMargin = 24;
  cv::Rect part;
  for (const Match& match : rough) {
    for (const Vector point : {match.from, match.to}) {
      part |= PartOf(from, Box{point.real(), point.imag()}.Grown(kMargin, kMargin));
    }
  }
  // OpenCV's pixels have their centres at whole numbers.
  const Vector origin(part.x + 0.5, part.y + 0.5);
  std::vector<cv::Point2f> starts;
  std::vector<cv::Point2f> ends;
  for (const Match& match : rough) {
    starts.emplace_back((match.from - origin).real(), (match.from - origin).imag());
    ends.emplace_back((match.to - origin).real(), (match.to - origin).imag());
  }
  std::vector<std::uint8_t> found;
  std::vector<float> errors;
  cv::calcOpticalFlowPyrLK(MatOf(from)(part), MatOf(to)(part), starts, ends, found, errors,
                           {kWindow, kWindow}, 2,
                           {cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 10, 0.01},
                           cv::OPTFLOW_USE_INITIAL_FLOW, 1e-3 / gain / gain);
  std::vector<Match> matches;
  for (std::size_t i = 0; i < rough.size(); ++i) {
    if (found[i] != 0 && gain * errors[i] < kOtherThing) {
      matches.push_back({rough[i].from, origin + Vector(ends[i].x, ends[i].y)});
    }
  }
  return matches;
}

// By medians, so that up to half may be of something else.
Movement FitMovement(const std::vector<Match>& matches, Vector centre) {
  std::vector<Vector> votes = {1};
  for (std::size_t i = 0; i < matches.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Vector apart = matches[i].from - matches[j].from;
      votes.push_back((matches[i].to - matches[j].to) * std::conj(apart) / std::norm(apart));
    }
  }
  // Nothing grows or turns by more between two frames.
  constexpr double kMostChange = 0.3;
  const Vector voted = Median(votes);
  const Vector zoom = std::abs(voted - 1.0) < kMostChange ? voted : 1;
  votes.clear();
  for (const auto& [from, to] : matches) votes.push_back(to - zoom * (from - centre) - centre);
  return {Median(votes), zoom};
}

}  // namespace

std::optional<Flow> Flow::Between(GreyFrame before, GreyFrame after) {
  constexpr double kLongSide = 320;
  constexpr int kLeastSide = 48;  // The method fails on a sliver.
  const double scale = std::min(1.0, kLongSide / std::max(before->width, before->height));
  Flow flow;
  flow.columns_ = std::max(kLeastSide, cvRound(before->width * scale));
  flow.rows_ = std::max(kLeastSide, cvRound(before->height * scale));
  flow.gain_ = std::min(GainFor(*before), GainFor(*after));
  const double unexplained = Calling(kNoFlow, [&] {
    const cv::Mat a = Resized(MatOf(*before), {flow.columns_, flow.rows_});
    const cv::Mat b = Resized(MatOf(*after), a.size());
    const auto dense = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_FAST);
    dense->setFinestScale(1);
    cv::Mat_<cv::Point2f> field;
    dense->calc(a, b, field);
    flow.shifts_.reserve(field.total());
    for (int y = 0; y < field.rows; ++y) {
      for (int x = 0; x < field.cols; ++x) {
        flow.shifts_.emplace_back(field(y, x).x, field(y, x).y);
        field(y, x) += cv::Point2f(cv::Point(x, y));
      }
    }
    cv::Mat back;
    cv::remap(b, back, field, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    return Unexplained(a, back);
  });
  if (unexplained * flow.gain_ > kCut) return {};
  flow.before_ = std::move(before);
  flow.after_ = std::move(after);
  return flow;
}

Vector Flow::RoughShift(Vector point, Direction direction) const {
  if (direction == Direction::kBackward) {
    return -RoughShift(point - RoughShift(point, Direction::kForward), Direction::kForward);
  }
  const double across = 1.0 * before_->width / columns_;
  const double down = 1.0 * before_->height / rows_;
  const int x = std::clamp(cvFloor(point.real() / across), 0, columns_ - 1);
  const int y = std::clamp(cvFloor(point.imag() / down), 0, rows_ - 1);
  const Vector shift = shifts_[y * columns_ + x];
  return {shift.real() * across, shift.imag() * down};
}

std::optional<Movement> Flow::Of(const Box& box, Direction direction) const {
  if (PartOf(*before_, box).empty()) return {};
  const auto [own, cost] = Best(box, direction);
  if (cost < kCut) return own;
  // What has been covered, or has changed, goes with its surroundings.
  const Movement around = Best(box.Grown(box.width, box.height), direction).first;
  return cost < kClearlyLess * Cost(box, around, direction) ? own : around;
}

std::pair<Movement, double> Flow::Best(const Box& box, Direction direction) const {
  // A grid that keeps off the edge, where the background shows.
  const cv::Rect part = PartOf(*before_, box);
  const int points = part.area() < 1024 ? 4 : 7;
  std::vector<Match> rough;
  for (int row = 1; row <= points; ++row) {
    for (int column = 1; column <= points; ++column) {
      const Vector point(part.x + part.width * column / (points + 1.0),
                         part.y + part.height * row / (points + 1.0));
      rough.push_back({point, point + RoughShift(point, direction)});
    }
  }
  const bool forward = direction == Direction::kForward;
  const std::vector<Match> fine = Calling(kNoFlow, [&] {
    return Refined(forward ? *before_ : *after_, forward ? *after_ : *before_, rough, gain_);
  });
  const Vector centre(box.x + box.width / 2, box.y + box.height / 2);
  const auto judged = [&](const Movement& movement) {
    return std::pair(movement, Cost(box, movement, direction));
  };
  // Where there is no detail, the dense flow makes motion up.
  auto best = judged(std::ssize(fine) >= points ? FitMovement(fine, centre) : Movement());
  if (std::ssize(fine) >= points && best.second < kCut) return best;
  for (const auto& other : {judged({}), judged(FitMovement(rough, centre))}) {
    if (other.second < kClearlyLess * best.second) best = other;
  }
  return best;
}

double Flow::Cost(const Box& box, const Movement& movement, Direction direction) const {
  const Box moved = movement.Apply(box);
  return direction == Direction::kForward ? Difference(box, moved) : Difference(moved, box);
}

double Flow::Difference(const Box& before, const Box& after) const {
  constexpr int kCells = 12;
  const auto inside = [](double begin, double size, int length) {
    return std::pair(std::max(0.0, -begin / size), std::min(1.0, (length - begin) / size));
  };
  const auto shared = [&](double Box::*begin, double Box::*size, int length) {
    const auto [a, b] = inside(before.*begin, before.*size, length);
    const auto [c, d] = inside(after.*begin, after.*size, length);
    return std::pair(std::max(a, c), std::min(b, d) - std::max(a, c));
  };
  const auto [left, width] = shared(&Box::x, &Box::width, before_->width);
  const auto [top, height] = shared(&Box::y, &Box::height, before_->height);
  const Box share{left, top, width, height};
  const cv::Rect first =
      PartOf(*before_, share.Scaled(before.width, before.height).Moved(before.x, before.y));
  const cv::Rect second =
      PartOf(*after_, share.Scaled(after.width, after.height).Moved(after.x, after.y));
  if (first.empty() || second.empty()) return kOtherThing;
  return gain_ * Calling(kNoFlow, [&] {
           return Unexplained(Resized(MatOf(*before_)(first), {kCells, kCells}),
                              Resized(MatOf(*after_)(second), {kCells, kCells}));
         });
}

bool Flow::Alike(const Box& before, const Box& after) const {
  return Difference(before, after) < kOtherThing;
}

}  // namespace gaussianpsf
