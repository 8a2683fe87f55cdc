#include "plugin/metas/analytics.h"

#include <gst/analytics/analytics.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string_view>
#include <utility>

namespace gaussianpsf {
namespace {

using Relations = GstAnalyticsRelationMeta;
using Mtd = GstAnalyticsMtd;

template <class Visit>
void ForEach(Relations* meta, GstAnalyticsMtdType type, const Visit& visit) {
  gpointer position = nullptr;
  Mtd mtd;
  while (gst_analytics_relation_meta_iterate(meta, &position, type, &mtd)) visit(mtd);
}

// Detectors differ in which way they state a relation.
template <class Visit>
void ForEachRelated(const Mtd& to, GstAnalyticsMtdType type, const Visit& visit) {
  ForEach(to.meta, type, [&](Mtd& other) {
    if (gst_analytics_relation_meta_get_relation(to.meta, to.id, other.id) != 0 ||
        gst_analytics_relation_meta_get_relation(to.meta, other.id, to.id) != 0) {
      visit(other);
    }
  });
}

// The detection's own label, and each of its classifications'.
template <class Visit>
void ForEachLabel(Mtd& detection, const Visit& visit) {
  visit(gst_analytics_od_mtd_get_obj_type(&detection));
  ForEachRelated(detection, gst_analytics_cls_mtd_get_mtd_type(), [&](Mtd& classes) {
    for (gsize i = 0; i < gst_analytics_cls_mtd_get_length(&classes); ++i) {
      visit(gst_analytics_cls_mtd_get_quark(&classes, i));
    }
  });
}

// As it is stored: x, y, width and height, and a turn about the centre in radians.
struct Location {
  std::array<gint, 4> box = {};
  gfloat turn = 0;
};

Location LocationOf(Mtd& detection) {
  Location location;
  auto& [x, y, width, height] = location.box;
#if GST_CHECK_VERSION(1, 26, 0)
  gst_analytics_od_mtd_get_oriented_location(&detection, &x, &y, &width, &height, &location.turn,
                                             nullptr);
#else
  gst_analytics_od_mtd_get_location(&detection, &x, &y, &width, &height, nullptr);
#endif
  return location;
}

// GStreamer's own enclosing box is rounded inward on two sides.
Box Enclosing(const Location& location) {
  const auto [x, y, width, height] = location.box;
  const double cosine = std::abs(std::cos(location.turn));
  const double sine = std::abs(std::sin(location.turn));
  const double wide = width * cosine + height * sine;
  const double high = width * sine + height * cosine;
  return Box{x + (width - wide) / 2, y + (height - high) / 2, wide, high}.Outward();
}

// There is no call that moves a detection, and a new one would lose its relations. So its box is
// found by value among the private fields. The public calls must then confirm the result.
void Move(Mtd& mtd, const std::array<gint, 4>& box, int right, int down) {
  const std::span fields(
      static_cast<gint*>(gst_analytics_relation_meta_get_mtd_data(mtd.meta, mtd.id)),
      gst_analytics_mtd_get_size(&mtd) / sizeof(gint));
  // The first field is a label or a kind, which could equal x by chance.
  const auto found = std::search(fields.begin() + 1, fields.end(), box.begin(), box.end());
  if (found == fields.end()) return;
  found[0] = static_cast<gint>(gint64{box[0]} + right);
  found[1] = static_cast<gint>(gint64{box[1]} + down);
}

bool Has(Relations* meta, std::string_view kind) {
  bool has = false;
  ForEach(meta, GST_ANALYTICS_MTD_TYPE_ANY, [&](Mtd& mtd) {
    has |= gst_analytics_mtd_type_get_name(gst_analytics_mtd_get_mtd_type(&mtd)) == kind;
  });
  return has;
}

#if GST_CHECK_VERSION(1, 26, 0)
GstAnalyticsMtdType SegmentationType() { return gst_analytics_segmentation_mtd_get_mtd_type(); }

Segmentation MaskOf(const Mtd& mtd) {
  gint x = 0;
  gint y = 0;
  guint width = 0;
  guint height = 0;
  Ref<GstBuffer> ids(gst_analytics_segmentation_mtd_get_mask(&mtd, &x, &y, &width, &height));
  return {std::move(ids), {1.0 * x, 1.0 * y, 1.0 * width, 1.0 * height}};
}

bool IsSegmented(const Mtd& detection) {
  bool segmented = false;
  ForEachRelated(detection, SegmentationType(), [&](Mtd& /*mask*/) { segmented = true; });
  return segmented;
}

bool ReadSegmentations(Relations* meta, Detections& detections) {
  ForEach(meta, SegmentationType(), [&](Mtd& mtd) {
    Segmentation& segmentation = detections.segmentations.emplace_back(MaskOf(mtd));
    ForEachRelated(mtd, gst_analytics_od_mtd_get_mtd_type(), [&](Mtd& detection) {
      segmentation.detected = true;
      ForEachLabel(detection, [&](GQuark label) { segmentation.labels.push_back(label); });
    });
    // A classification has an entry for each region, in their order.
    ForEachRelated(mtd, gst_analytics_cls_mtd_get_mtd_type(), [&](Mtd& classes) {
      const gsize count = std::min(gst_analytics_cls_mtd_get_length(&classes),
                                   gst_analytics_segmentation_mtd_get_region_count(&mtd));
      for (gsize i = 0; i < count; ++i) {
        segmentation.classes.push_back({gst_analytics_segmentation_mtd_get_region_id(&mtd, i),
                                        gst_analytics_cls_mtd_get_quark(&classes, i)});
      }
    });
    if (!segmentation.detected && segmentation.classes.empty()) segmentation.labels = {0};
  });
  return true;
}

bool MoveSegmentations(Relations* meta, int right, int down) {
  bool moved = true;
  ForEach(meta, SegmentationType(), [&](Mtd& mtd) {
    const auto whole = [](double value) { return static_cast<gint>(static_cast<gint64>(value)); };
    const Box place = MaskOf(mtd).place;
    Move(mtd, {whole(place.x), whole(place.y), whole(place.width), whole(place.height)}, right,
         down);
    moved &= MaskOf(mtd).place == place.Moved(right, down);
  });
  return moved;
}
#else
bool IsSegmented(const Mtd& /*detection*/) { return false; }

// This build may run with a later GStreamer.
bool ReadSegmentations(Relations* meta, Detections& /*detections*/) {
  return !Has(meta, "segmentation");
}

bool MoveSegmentations(Relations* meta, int /*right*/, int /*down*/) {
  return !Has(meta, "segmentation");
}
#endif

}  // namespace

bool IsAnalytics(const GstMeta* meta) {
  return meta->info->api == GST_ANALYTICS_RELATION_META_API_TYPE;
}

bool ReadAnalytics(GstMeta* meta, Detections& detections) {
  auto* relations = reinterpret_cast<Relations*>(meta);
  bool readable = ReadSegmentations(relations, detections);
  // In GStreamer 1.28.0 to 1.28.2, a copy's entries have lost their types.
  ForEach(relations, GST_ANALYTICS_MTD_TYPE_ANY,
          [&](Mtd& mtd) { readable &= gst_analytics_mtd_get_mtd_type(&mtd) != 0; });
  ForEach(relations, gst_analytics_od_mtd_get_mtd_type(), [&](Mtd& detection) {
    const Location location = LocationOf(detection);
    if (!std::isfinite(location.turn)) {
      readable = false;
      return;
    }
    const Box box = Enclosing(location);
    const bool segmented = IsSegmented(detection);
    ForEachLabel(detection, [&](GQuark label) {
      detections.boxes.push_back({label, box, segmented});
    });
  });
  return readable;
}

bool MoveAnalytics(GstMeta* meta, int right, int down) {
  auto* relations = reinterpret_cast<Relations*>(meta);
  bool moved = MoveSegmentations(relations, right, down);
  ForEach(relations, gst_analytics_od_mtd_get_mtd_type(), [&](Mtd& detection) {
    const Location before = LocationOf(detection);
    Move(detection, before.box, right, down);
    moved &= Enclosing(LocationOf(detection)) == Enclosing(before).Moved(right, down);
  });
  return moved;
}

bool BlankTensors(GstMeta* meta) {
  auto* relations = reinterpret_cast<Relations*>(meta);
  if (!Has(relations, "tensor")) return true;
#if GST_CHECK_VERSION(1, 28, 0)
  ForEach(relations, gst_analytics_tensor_mtd_get_mtd_type(), [](Mtd& mtd) {
    GstBuffer*& data = gst_analytics_tensor_mtd_get_tensor(&mtd)->data;
    if (data == nullptr) return;
    const gsize size = gst_buffer_get_size(data);
    gst_buffer_unref(std::exchange(data, gst_buffer_new_allocate(nullptr, size, nullptr)));
    gst_buffer_memset(data, 0, 0, size);
  });
#endif
  return GST_CHECK_VERSION(1, 28, 0);
}

}  // namespace gaussianpsf
