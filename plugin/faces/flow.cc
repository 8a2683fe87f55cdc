// A dense, coarse flow finds cuts and large motion. Lucas and Kanade's then refines it within a
// box.
#include "plugin/faces/flow.h"

#include <algorithm>
#include <array>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <utility>

#include "plugin/faces/opencv.h"

namespace gaussianpsf {
namespace {

constexpr const char* kNoFlow = "the picture's motion cannot be measured";

// In codes, on average. Motion leaves a few unexplained, and a cut some tens.
constexpr double kCut = 12;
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

cv::Mat Thumbnail(const Bitmap& grey, const Box& box) {
  constexpr int kCells = 12;
  constexpr int kSamples = 3 * kCells;
  const cv::Rect part = PartOf(grey, box);
  if (std::min(part.width, part.height) > 2 * kSamples) {
    return Resized(MatOf(grey)(part), {kCells, kCells});
  }
  // In a small box, half a pixel counts.
  const double across = box.width / kSamples;
  const double down = box.height / kSamples;
  const cv::Matx23d map(across, 0, box.x + (across - 1) / 2, 0, down, box.y + (down - 1) / 2);
  cv::Mat samples;
  cv::warpAffine(MatOf(grey), samples, map, {kSamples, kSamples},
                 cv::INTER_LINEAR + cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  return Resized(samples, {kCells, kCells});
}

// The mean distance, but for a change of exposure by up to a stop, and for noise that is finer
// than `grain` pixels.
double Unexplained(const cv::Mat& a, const cv::Mat& b, int grain) {
  std::array<cv::Scalar, 2> means;
  std::array<cv::Scalar, 2> spreads;
  cv::meanStdDev(a, means[0], spreads[0]);
  cv::meanStdDev(b, means[1], spreads[1]);
  const double half = std::sqrt(std::clamp((spreads[0][0] + 1) / (spreads[1][0] + 1), 0.5, 2.0));
  cv::Mat difference;
  cv::addWeighted(a, 1 / half, b, -half, half * means[1][0] - means[0][0] / half, difference,
                  CV_32F);
  cv::blur(difference, difference, {grain, grain});
  return cv::norm(difference, cv::NORM_L1) / static_cast<double>(difference.total());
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

struct Correspondence {
  Vector from;
  Vector to;
};

// Leaves those that have enough detail, and are found again.
std::vector<Correspondence> Refined(const Bitmap& from, const Bitmap& to,
                                    const std::vector<Correspondence>& rough, double gain) {
  constexpr int kWindow = 11;
  constexpr int kMargin = 24;
  cv::Rect part;
  for (const Correspondence& match : rough) {
    for (const Vector point : {match.from, match.to}) {
      part |= PartOf(from, Box{point.real(), point.imag()}.Grown(kMargin, kMargin));
    }
  }
  // OpenCV's pixels have their centres at whole numbers.
  const Vector origin(part.x + 0.5, part.y + 0.5);
  std::vector<cv::Point2f> starts;
  std::vector<cv::Point2f> ends;
  for (const Correspondence& match : rough) {
    starts.emplace_back((match.from - origin).real(), (match.from - origin).imag());
    ends.emplace_back((match.to - origin).real(), (match.to - origin).imag());
  }
  std::vector<std::uint8_t> found;
  std::vector<float> errors;
  cv::calcOpticalFlowPyrLK(MatOf(from)(part), MatOf(to)(part), starts, ends, found, errors,
                           {kWindow, kWindow}, 2,
                           {cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 10, 0.01},
                           cv::OPTFLOW_USE_INITIAL_FLOW, 1e-3 / gain / gain);
  std::vector<Correspondence> matches;
  for (std::size_t i = 0; i < rough.size(); ++i) {
    if (found[i] != 0 && gain * errors[i] < kOtherThing) {
      matches.push_back({rough[i].from, origin + Vector(ends[i].x, ends[i].y)});
    }
  }
  return matches;
}

// By medians, so that up to half may be of something else.
Movement FitMovement(const std::vector<Correspondence>& matches, Vector centre) {
  std::vector<Vector> votes = {1};
  for (std::size_t i = 0; i < matches.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Vector apart = matches[i].from - matches[j].from;
      votes.push_back((matches[i].to - matches[j].to) * std::conj(apart) / std::norm(apart));
    }
  }
  const auto with_zoom = [&](Vector zoom) {
    votes.clear();
    for (const auto& [from, to] : matches) votes.push_back(to - zoom * (from - centre) - centre);
    return Movement{Median(votes), zoom};
  };
  // Two motions in one box can pass for a zoom, but then few points agree with it.
  constexpr double kMostChange = 0.3;
  constexpr double kMostMiss = 0.5;
  const Movement zoomed = with_zoom(Median(votes));
  const auto agrees = [&](Vector vote) { return std::abs(vote - zoomed.shift) < kMostMiss; };
  const bool holds = std::abs(zoomed.zoom - 1.0) < kMostChange &&
                     3 * std::ranges::count_if(votes, agrees) >= 2 * std::ssize(votes);
  return holds ? zoomed : with_zoom(1);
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
    const auto dense = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_ULTRAFAST);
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
    return Unexplained(a, back, 5);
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
  // A grid that keeps off the edge, where the background shows. Points that are only a pixel or
  // two apart would all say the same.
  const cv::Rect part = PartOf(*before_, box);
  const int points = part.area() < 144 ? 2 : (part.area() < 1024 ? 4 : 7);
  std::vector<Correspondence> rough;
  for (int row = 1; row <= points; ++row) {
    for (int column = 1; column <= points; ++column) {
      const Vector point(part.x + part.width * column / (points + 1.0),
                         part.y + part.height * row / (points + 1.0));
      rough.push_back({point, point + RoughShift(point, direction)});
    }
  }
  const bool forward = direction == Direction::kForward;
  const std::vector<Correspondence> fine = Calling(kNoFlow, [&] {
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
  const bool forward = direction == Direction::kForward;
  return gain_ * Difference(*before_, forward ? box : moved, *after_, forward ? moved : box);
}

double Difference(const Bitmap& first, const Box& in_first, const Bitmap& second,
                  const Box& in_second) {
  // The shares of a side at which both begin to lie in the frame, and for how long they do.
  const auto shared = [&](double Box::*begin, double Box::*size, int length) {
    double from = 0;
    double to = 1;
    for (const Box& box : {in_first, in_second}) {
      from = std::max(from, -(box.*begin) / box.*size);
      to = std::min(to, (length - box.*begin) / box.*size);
    }
    return std::pair(from, to - from);
  };
  const auto [left, width] = shared(&Box::x, &Box::width, first.width);
  const auto [top, height] = shared(&Box::y, &Box::height, first.height);
  const Box share{left, top, width, height};
  const Box a = share.Scaled(in_first.width, in_first.height).Moved(in_first.x, in_first.y);
  const Box b = share.Scaled(in_second.width, in_second.height).Moved(in_second.x, in_second.y);
  if (PartOf(first, a).empty() || PartOf(second, b).empty()) return kOtherThing;
  return Calling(kNoFlow,
                 [&] { return Unexplained(Thumbnail(first, a), Thumbnail(second, b), 1); });
}

double ChangeByMixing(std::span<const GreyFrame> frames, const Box& box) {
  constexpr double kPenalty = 3;
  if (PartOf(*frames[0], box).empty()) return 0;
  return Calling(kNoFlow, [&] {
    const cv::Mat first = Thumbnail(*frames.front(), box);
    const cv::Mat last = Thumbnail(*frames.back(), box);
    double worst = 0;
    for (int i = 1, steps = static_cast<int>(frames.size()) - 1; i < steps; ++i) {
      const double share = 1.0 * i / steps;
      const cv::Mat mix = (1 - share) * first + share * last;
      worst = std::max(worst, Unexplained(Thumbnail(*frames[i], box), mix, 1));
    }
    return Unexplained(first, last, 1) - kPenalty * worst;
  });
}

}  // namespace gaussianpsf
