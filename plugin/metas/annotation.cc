#include "plugin/metas/annotation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>
#include <utility>

#include "plugin/metas/detections.h"
#include "plugin/metas/motion.h"
#include "plugin/metas/roi.h"

namespace gaussianpsf {
namespace {

enum class MaskUse { kUnused, kUsed, kReplaced };

// Both metas hold this, and share their annotation. Only a placement keeps its geometry up to date.
struct Payload {
  std::shared_ptr<const Annotation> annotation;
  Box picture;  // That the annotation is of.
  Rect whole;   // Of the buffer, as a Window has it.
  bool turned = false;
  bool may_have_bars = false;
  MaskUse mask_use = MaskUse::kUnused;
};

struct SideMeta {
  GstMeta parent;
  Payload payload;
};

Payload& PayloadOf(GstMeta* meta) { return reinterpret_cast<SideMeta*>(meta)->payload; }

// The two plugins each have this code, and share what the first of them registers. So the names end
// in a number, which must change with the layout of a Payload or its annotation.
const GstMetaInfo* Register(const std::string& name, const gchar** tags,
                            GstMetaTransformFunction transform) {
  if (const GstMetaInfo* known = gst_meta_get_info(name.c_str())) return known;
  return gst_meta_register(
      gst_meta_api_type_register((name + "API").c_str(), tags), name.c_str(), sizeof(SideMeta),
      [](GstMeta* meta, gpointer payload, GstBuffer* /*buffer*/) -> gboolean {
        std::construct_at(&PayloadOf(meta), *static_cast<const Payload*>(payload));
        return TRUE;
      },
      [](GstMeta* meta, GstBuffer* /*buffer*/) { std::destroy_at(&PayloadOf(meta)); }, transform);
}

gboolean CopyMeta(GstBuffer* to, GstMeta* meta, GstBuffer* /*from*/, GQuark /*how*/,
                  gpointer /*data*/) {
  return gst_buffer_add_meta(to, meta->info, &PayloadOf(meta)) != nullptr;
}

const GstMetaInfo* AnnotationInfo() {
  std::array<const gchar*, 1> no_tags = {};
  static const GstMetaInfo* const kInfo =
      Register("GstGaussianPsfAnnotationMeta", no_tags.data(), CopyMeta);
  return kInfo;
}

// The latest copy of a placement's annotation, of those that are older than `limit`. A compositor
// may have put several on one buffer.
GstMeta* AnnotationOf(GstBuffer* buffer, GstMeta* placement, const GstMeta* limit) {
  GstMeta* latest = nullptr;
  gpointer position = nullptr;
  for (GstMeta* meta = nullptr; (meta = gst_buffer_iterate_meta(buffer, &position)) != limit;) {
    if (meta->info == AnnotationInfo() &&
        PayloadOf(meta).annotation == PayloadOf(placement).annotation) {
      latest = meta;
    }
  }
  return latest;
}

// The element has just moved the annotation's ROI metas. It has rounded them inward, and clipped or
// garbled those that overhang; so this does it again. Metas are numbered in the order of their
// adding.
void MoveRois(GstBuffer* to, GstBuffer* from, GstMeta* placement, const Motion& motion) {
  const GstMeta* old_start = AnnotationOf(from, placement, placement);
  const GstMeta* new_start = AnnotationOf(to, placement, nullptr);
  if (old_start == nullptr || new_start == nullptr) return;
  RemoveMetasIf(to, [&](GstMeta* meta) {
    return AsRoi(meta) != nullptr && gst_meta_compare_seqnum(meta, new_start) > 0;
  });
  gpointer position = nullptr;
  for (GstMeta* meta = nullptr; (meta = gst_buffer_iterate_meta(from, &position)) != placement;) {
    const Roi* roi = AsRoi(meta);
    if (roi == nullptr || gst_meta_compare_seqnum(meta, old_start) < 0) continue;
    const Box box = motion.Apply(BoxOf(*roi));
    if (IsStray(box, motion.to) && !IsStray(BoxOf(*roi), motion.from)) continue;  // Cropped away.
    Roi* moved = AddRoi(to, roi->roi_type, box);
    moved->id = roi->id;
    moved->parent_id = roi->parent_id;
    for (const GList* item = roi->params; item != nullptr; item = item->next) {
      gst_video_region_of_interest_meta_add_param(moved,
                                                  gst_structure_copy(GST_STRUCTURE(item->data)));
    }
  }
}

gboolean MovePlacement(GstBuffer* to, GstMeta* meta, GstBuffer* from, GQuark how, gpointer data) {
  if (GST_META_TRANSFORM_IS_COPY(how)) return CopyMeta(to, meta, from, how, data);
  const std::optional<Motion> motion = Motion::Of(from, how, data);
  const Payload& old = PayloadOf(meta);
  if (!motion || motion->from != old.whole || to == from) return FALSE;
  MoveRois(to, from, meta, *motion);
  Payload moved{old.annotation, motion->Apply(old.picture), motion->to,
                old.turned || motion->turns(), old.may_have_bars || motion->may_add_bars};
  return gst_buffer_add_meta(to, meta->info, &moved) != nullptr;
}

const GstMetaInfo* PlacementInfo() {
  std::array<const gchar*, 4> tags = {GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                                      GST_META_TAG_VIDEO_ORIENTATION_STR};
  static const GstMetaInfo* const kInfo =
      Register("GstGaussianPsfPlacementMeta2", tags.data(), MovePlacement);
  return kInfo;
}

void ChangeMaskUse(GstBuffer* buffer, MaskUse from, MaskUse to) {
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (meta->info == AnnotationInfo() && PayloadOf(meta).mask_use == from) {
      PayloadOf(meta).mask_use = to;
    }
  }
}

// Bindings reach an ROI meta only by its id. Of those that share one, the first keeps it.
void MakeIdsUnique(GstBuffer* buffer, std::vector<Detection>& boxes) {
  std::set<int> taken;
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (const Roi* roi = AsRoi(meta)) taken.insert(roi->id);
  }
  for (Detection& box : boxes) {
    if (!taken.insert(box.id).second) box.id = -1;
  }
  int spare = kFirstSpareId;
  for (Detection& box : boxes) {
    while (box.id < 0 && taken.contains(spare)) ++spare;
    if (box.id < 0) box.id = spare++;
  }
}

Box Rounded(const Box& box) {
  const double left = std::round(box.x);
  const double top = std::round(box.y);
  return {left, top, std::round(box.x + box.width) - left, std::round(box.y + box.height) - top};
}

}  // namespace

void RegisterAnnotationMetas() {
  AnnotationInfo();
  PlacementInfo();
}

void AddAnnotation(GstBuffer* buffer, const Window& window, Annotation annotation) {
  if (annotation.mask_missing || !annotation.masks.empty()) {
    ChangeMaskUse(buffer, MaskUse::kUsed, MaskUse::kReplaced);
  }
  MakeIdsUnique(buffer, annotation.boxes);
  Payload payload{std::make_shared<const Annotation>(std::move(annotation)), Box::Of(window.source),
                  window.whole};
  gst_buffer_add_meta(buffer, AnnotationInfo(), &payload);
  for (const Detection& box : payload.annotation->boxes) AddDetection(buffer, box);
  gst_buffer_add_meta(buffer, PlacementInfo(), &payload);
}

void MarkMasksAsUsed(GstBuffer* buffer) { ChangeMaskUse(buffer, MaskUse::kUnused, MaskUse::kUsed); }

void MoveAnnotations(GstBuffer* buffer, const Window& window, Rect frame, bool shifts) {
  RemoveMetasIf(buffer, [&](GstMeta* meta) {
    if (meta->info != PlacementInfo()) return false;
    Payload& placement = PayloadOf(meta);
    placement.picture = placement.picture.Moved(window.right(), window.down());
    return std::exchange(placement.whole, frame) != window.whole || shifts;
  });
}

void AnnotationReader::Read(GstBuffer* buffer, const Window& window) {
  arrivals_.clear();
  gpointer position = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &position)) {
    if (meta->info == AnnotationInfo()) {
      const Payload& first = PayloadOf(meta);
      arrivals_.push_back({.annotation = first.annotation.get(),
                           .masks_count = first.mask_use != MaskUse::kReplaced,
                           .was_uncropped = first.picture == Box::Of(first.whole)});
    }
    // A placement follows its annotation.
    if (meta->info != PlacementInfo() || arrivals_.empty()) continue;
    const Payload& placement = PayloadOf(meta);
    Arrival& arrival = arrivals_.back();
    if (arrival.annotation != placement.annotation.get()) continue;
    arrival.boxes_hold =
        placement.whole == window.whole &&
        (!placement.may_have_bars || WasStretched(sink_, arrival.annotation->author));
    if (arrival.boxes_hold && !placement.turned) arrival.masks_place = Rounded(placement.picture);
  }
  // Many a filter drops the placement though it moves nothing. Masks are still there, unlike boxes.
  for (Arrival& arrival : arrivals_) {
    if (arrival.masks_place || arrival.annotation->masks.empty() || !arrival.was_uncropped) {
      continue;
    }
    if (!MoverSince(sink_, arrival.annotation->author)) arrival.masks_place = Box::Of(window.whole);
  }
  // A silent author may have been taken out of the pipeline, or have been given more to say. A
  // stock detector is always silent, so its way is looked at for every frame.
  const auto was_heard = [&](const Author& author) { return WasHeard(author); };
  if (!authors_ || !std::ranges::all_of(*authors_, was_heard)) authors_ = AuthorsUpstream(sink_);
}

bool AnnotationReader::WasHeard(const Author& author) const {
  return std::ranges::any_of(arrivals_, [&](const Arrival& arrival) {
    return arrival.annotation->author == author.element;
  });
}

bool AnnotationReader::BoxesWereLost(const Labels* labels) const {
  return std::ranges::any_of(*authors_, [&](const Author& author) {
    if (!author.boxes || WasHeard(author)) return false;
    if (author.label != 0) return labels == nullptr || labels->Match(author.label);
    return author.looked_for.empty() ||
           (labels != nullptr && labels->WantsMore(author.given, author.looked_for));
  });
}

bool AnnotationReader::MasksWereLost() const {
  return std::ranges::any_of(
      *authors_, [&](const Author& author) { return author.masks && !WasHeard(author); });
}

}  // namespace gaussianpsf
