#include "plugin/faces/lookout.h"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "plugin/metas/annotation.h"

namespace gaussianpsf {

std::vector<Detection> Lookout::Watch(Network& network, const Format& format, GstBuffer* frame,
                                      Rect picture, double seconds, const Settings& settings) {
  if (!finder_ || !finder_->Suits(picture, settings.size)) {
    finder_.emplace(format, picture, settings.size);
    last_.reset();
    next_view_ = 0;
  }
  const Bitmap plain = finder_->plain().Make(frame);
  // Decoders of pictures state no rate, or one a second. So does video whose rate varies.
  const bool may_be_still = format.info.fps_n <= format.info.fps_d;
  const bool still = !Follow(plain, may_be_still, settings.follow) && may_be_still;

  std::vector<Face> faces;
  Finder::LookAtPlain(network, plain, settings.threshold, faces);
  const int views = finder_->further_views();
  due_ = still && settings.search > 0 ? views : std::min<double>(due_ + settings.search, views);
  for (; due_ >= 1; --due_, rounds_ += 1.0 / views) {
    finder_->LookFurther(network, frame, plain, next_view_, settings.threshold, faces);
    next_view_ = (next_view_ + 1) % views;
  }
  if (settings.search == 0) ++rounds_;  // No view is to be waited for.
  Suppress(faces);
  tracker_.See(faces, {seconds, rounds_}, settings.follow, settings.threshold);
  return Report(picture, settings.threshold);
}

bool Lookout::Follow(const Bitmap& plain, bool may_be_still, double follow) {
  GreyFrame before = std::exchange(last_, std::make_shared<Bitmap>(GreyOf(plain)));
  const bool matters = may_be_still || (follow > 0 && !tracker_.tracks().empty());
  const std::optional<Flow> flow =
      before && matters ? Flow::Between(std::move(before), last_) : std::nullopt;
  follow > 0 ? tracker_.Advance(flow) : tracker_.Advance({});
  return flow.has_value();
}

// Ids come round again, so that bindings, which must try each in turn, soon have them all.
std::vector<Detection> Lookout::Report(Rect picture, double threshold) {
  std::map<std::int64_t, int> ids;
  std::set<int> taken;
  std::vector<Detection> boxes;
  const Box whole = Box::Of(picture);
  for (const Track& track : tracker_.tracks()) {
    int id = ids_.contains(track.id) ? ids_[track.id] : -1;
    while (id < 0 || !taken.insert(id).second) {
      const bool full = std::cmp_greater_equal(taken.size(), kFirstSpareId);
      id = full ? *taken.rbegin() + 1 : std::exchange(next_id_, (next_id_ + 1) % kFirstSpareId);
    }
    ids[track.id] = id;
    const Rect rect = track.box
                          .Scaled(whole.width / finder_->plain().width(),
                                  whole.height / finder_->plain().height())
                          .Outward()
                          .Moved(whole.x, whole.y)
                          .Within(picture);
    if (rect.empty()) continue;
    boxes.push_back({.label = g_quark_from_static_string("face"),
                     .box = Box::Of(rect),
                     .id = id,
                     .score = track.score,
                     .doubtful = track.score < threshold});
  }
  ids_ = std::move(ids);
  std::ranges::stable_sort(boxes, std::greater(), &Detection::score);
  return boxes;
}

}  // namespace gaussianpsf
