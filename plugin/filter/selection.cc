#include "plugin/filter/selection.h"

#include <algorithm>

#include "plugin/mapped_frame.h"
#include "plugin/running_time.h"

namespace gaussianpsf {
namespace {

Box Padded(const Box& box, double padding) {
  const Box margin = Box{0, 0, padding * box.width, padding * box.height}.Outward();
  return box.Grown(margin.width, margin.height);
}

}  // namespace

void Selector::Select(const Selection& selection, const GstVideoInfo& caps, GstBuffer* buffer,
                      const Window& window, gint64 time) {
  const Rect picture{{0, window.source.x.size()}, {0, window.source.y.size()}};
  const SideNews* news = SideNewsOf(buffer);
  regions_.reset();
  boxes_.clear();
  masks_.clear();
  longest_side_ = 0;

  bool known = AddFixed(selection, caps, window);
  const bool anywhere = !boxes_.empty() || !selection.roi_type.empty() || selection.use_mask;
  if (selection.roi_type.empty()) {
    held_.Clear();
  } else {
    known &= AddDetected(selection, buffer, window, time);
    known &= news == nullptr || !news->boxes_missing;
  }
  if (selection.use_mask) known &= AddMasks(news, Box::Of(picture));

  if (!known) {
    longest_side_ = std::max(picture.x.end, picture.y.end);
  } else if (anywhere) {
    regions_ = {picture, boxes_, masks_, selection.shape, selection.feather, selection.invert};
  }
  least_sigma_ = std::min(selection.roi_sigma_ratio * longest_side_, kMaxSigma);
}

bool Selector::AddFixed(const Selection& selection, const GstVideoInfo& caps,
                        const Window& window) {
  const auto add = [&](const Box& box) {
    boxes_.push_back(box.Moved(-window.visible.x.begin, -window.visible.y.begin));
  };
  for (const Box& box : selection.regions.boxes()) add(box);
  for (const Box& box : selection.relative_regions.boxes()) {
    add(box.Scaled(caps.width, caps.height).Outward());
  }
  return !selection.regions.unknown() && !selection.relative_regions.unknown();
}

bool Selector::AddDetected(const Selection& selection, GstBuffer* buffer, const Window& window,
                           gint64 time) {
  const auto placed = [&](const Box& box) {
    return box.Moved(-window.source.x.begin, -window.source.y.begin);
  };
  const auto count = [&](const Box& box) {
    longest_side_ = std::max({longest_side_, box.width, box.height});
  };
  detections_.Read(buffer);
  held_.Advance(time, Nanoseconds(selection.roi_hold), window.whole);
  for (const auto& [label, box, segmented] : detections_.boxes) {
    if (box.empty() || !selection.roi_type.Match(label)) continue;
    segmented ? count(box) : held_.Add(box);
  }
  held_.ForEach([&](const Box& box) {
    count(box);
    boxes_.push_back(placed(Padded(box, selection.roi_padding)));
  });

  segments_.clear();
  for (const Segmentation& segmentation : detections_.segmentations) {
    try {
      std::optional<Segment> segment = gaussianpsf::Select(segmentation, selection.roi_type);
      if (!segment) continue;
      if (!segmentation.detected) count(segment->extent);
      segments_.push_back(std::move(*segment));
    } catch (const BadBuffer&) {
      detections_.unreadable = true;
    }
  }
  for (const Segment& segment : segments_) {
    masks_.push_back(segment.mask.Over(placed(segment.place)));
  }

  return !detections_.unreadable && !held_.incomplete() &&
         (longest_side_ > 0 || !selection.roi_required);
}

bool Selector::AddMasks(const SideNews* news, const Box& picture) {
  if (news == nullptr || news->mask_missing) return false;
  for (const auto& mask : news->masks) masks_.push_back(mask->Over(picture));
  return !news->masks.empty();
}

}  // namespace gaussianpsf
