#include "plugin/filter/selection.h"

#include <algorithm>
#include <cmath>

#include "core/model/settings.h"
#include "plugin/base/running_time.h"
#include "plugin/metas/detections.h"
#include "plugin/metas/roi.h"
#include "plugin/video/mapped_frame.h"

namespace gaussianpsf {
namespace {

Box Padded(const Box& box, double padding) {
  const Box margin = Box{0, 0, padding * box.width, padding * box.height}.Outward();
  return box.Grown(margin.width, margin.height);
}

// From the buffer's coordinates to the picture's.
Box Placed(const Box& box, const Window& window) {
  return box.Moved(-window.source.x.begin, -window.source.y.begin);
}

}  // namespace

void Selector::Select(const Selection& selection, const GstVideoInfo& caps, GstBuffer* buffer,
                      const Window& window, gint64 time) {
  const Rect picture{{0, window.source.x.size()}, {0, window.source.y.size()}};
  regions_.reset();
  boxes_.clear();
  sides_.clear();
  masks_.clear();
  fault_ = Fault::kNone;
  longest_side_ = 0;
  detected_ = false;

  AddFixed(selection, caps, window);
  const Regions fixed{.frame = picture, .feather = selection.feather};
  misses_frame_ = std::ranges::any_of(
      boxes_, [&](const Box& box) { return !box.empty() && fixed.Reach(box).empty(); });
  const bool told = !selection.roi_type.empty() || selection.use_mask;
  const bool anywhere = told || !boxes_.empty();
  if (told) annotations_.Read(buffer, window);
  if (selection.roi_type.empty()) {
    held_.Clear();
  } else {
    held_.Advance(time, Nanoseconds(selection.roi_hold), window.whole);
    AddDetected(selection, buffer, window);
  }
  if (selection.use_mask) AddMasks(window);

  if (fault_ != Fault::kNone) {
    longest_side_ = std::max(picture.x.end, picture.y.end);
  } else if (anywhere) {
    regions_ = {picture, boxes_, masks_, selection.shape, selection.feather, selection.invert};
  }
  least_sigma_ = std::min(selection.roi_sigma_ratio * longest_side_, kMaxSigma);
}

void Selector::GiveOwnSigmas(const Selection& selection, double sigma) {
  if (!regions_ || selection.invert || least_sigma_ <= sigma) return;
  peaks_.clear();
  for (const double side : sides_) {
    const double own = std::clamp(selection.roi_sigma_ratio * side, sigma, least_sigma_);
    peaks_.push_back(static_cast<std::uint8_t>(std::ceil(own / least_sigma_ * kCovered)));
  }
  regions_->peaks = peaks_;
}

void Selector::AddFixed(const Selection& selection, const GstVideoInfo& caps,
                        const Window& window) {
  const auto add = [&](const Box& box) {
    boxes_.push_back(box.Moved(-window.visible.x.begin, -window.visible.y.begin));
    sides_.push_back(HUGE_VAL);
  };
  for (const Box& box : selection.regions.boxes()) add(box);
  for (const Box& box : selection.relative_regions.boxes()) {
    add(box.Scaled(caps.width, caps.height).Outward());
  }
  if (selection.regions.unknown() || selection.relative_regions.unknown()) Fail(Fault::kRegions);
}

void Selector::AddDetected(const Selection& selection, GstBuffer* buffer, const Window& window) {
  ReadDetections(buffer, detections_);
  for (const Detection& detection : detections_.boxes) {
    const Box& box = detection.box;
    if (detection.exact) {
      static constexpr std::uint8_t kWhite = 255;
      masks_.push_back(
          {.codes = {&kWhite, 1}, .width = 1, .height = 1, .place = Placed(box, window)});
    } else if (!selection.roi_type.Match(detection.label)) {
      continue;
    } else if (IsStray(box, window.whole)) {
      held_.Lose(Fault::kStray);
    } else if (!box.empty()) {
      detection.segmented ? Measure(box) : held_.Add(box, detection.doubtful);
    }
  }
  held_.ForEach([&](const Box& box, bool doubtful) {
    Measure(box, doubtful);
    sides_.push_back(std::max(box.width, box.height));
    boxes_.push_back(Placed(Padded(box, selection.roi_padding), window));
  });
  AddSegments(selection.roi_type, window);

  if (detections_.unreadable) Fail(Fault::kUnreadable);
  CheckAnnotatedBoxes(selection.roi_type);
  if (!detected_ && selection.roi_required) Fail(Fault::kUndetected);
}

void Selector::AddSegments(const Labels& labels, const Window& window) {
  segments_.clear();
  for (const Segmentation& segmentation : detections_.segmentations) {
    try {
      std::optional<Segment> segment = gaussianpsf::Select(segmentation, labels);
      if (!segment) continue;
      if (!segmentation.detected) Measure(segment->extent);
      segments_.push_back(std::move(*segment));
    } catch (const BadBuffer&) {
      detections_.unreadable = true;
    }
  }
  for (const Segment& segment : segments_) {
    masks_.push_back(segment.mask.Over(Placed(segment.place, window), segment.mask.all()));
  }
}

void Selector::CheckAnnotatedBoxes(const Labels& labels) {
  if (annotations_.BoxesWereLost(&labels)) held_.Lose(Fault::kMoved);
  const auto matches = [&](const Detection& box) { return labels.Match(box.label); };
  for (const Arrival& arrival : annotations_.arrivals()) {
    if (!arrival.boxes_hold && std::ranges::any_of(arrival.annotation->boxes, matches)) {
      held_.Lose(Fault::kMoved);
    }
  }
  Fail(held_.loss());
  for (const Arrival& arrival : annotations_.arrivals()) {
    if (arrival.annotation->boxes_missing) Fail(Fault::kUncovered);
  }
}

void Selector::AddMasks(const Window& window) {
  const std::size_t before = masks_.size();
  for (const Arrival& arrival : annotations_.arrivals()) {
    if (!arrival.masks_count) continue;
    if (arrival.annotation->mask_missing) Fail(Fault::kUncovered);
    const std::optional<Box>& place = arrival.masks_place;
    for (const auto& [image, part] : arrival.annotation->masks) {
      if (!place || place->empty()) return Fail(Fault::kMoved);
      masks_.push_back(image->Over(Placed(*place, window), part));
    }
  }
  if (masks_.size() == before) Fail(Fault::kUnmasked);
  if (annotations_.MasksWereLost()) Fail(Fault::kMoved);
}

}  // namespace gaussianpsf
