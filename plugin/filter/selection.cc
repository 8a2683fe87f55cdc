#include "plugin/filter/selection.h"

#include <gst/video/video.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "plugin/handles.h"

namespace gaussianpsf {
namespace {

GQuark AnyType() { return g_quark_from_static_string("*"); }

// gst-launch-1.0 types a number by its size, and language bindings have their own ideas.
std::optional<std::int64_t> WholeNumber(const GValue* value) {
  Value real(G_TYPE_DOUBLE);
  if (!g_value_type_transformable(G_VALUE_TYPE(value), G_TYPE_DOUBLE) ||
      !g_value_transform(value, real.get())) {
    return {};
  }
  const double number = g_value_get_double(real.get());
  if (!std::isfinite(number) || number != std::floor(number)) return {};
  return static_cast<std::int64_t>(std::clamp(number, -0x1p53, 0x1p53));
}

// [begin, end) relative to `visible`, and cut to it.
Span Clip(double begin, double end, Span visible) {
  const auto clip = [&](double x) {
    return static_cast<int>(std::clamp<double>(x, visible.begin, visible.end)) - visible.begin;
  };
  return {clip(begin), clip(end)};
}

Rect Clip(std::array<double, 4> box, double padding, Rect visible) {
  const auto [x, y, width, height] = box;
  // 0.07 · 100 is a hair over 7, which must not round up to 8.
  const auto margin = [&](double size) { return std::ceil(padding * size - 1e-9); };
  return {Clip(x - margin(width), x + width + margin(width), visible.x),
          Clip(y - margin(height), y + height + margin(height), visible.y)};
}

template <class T>
std::array<double, 4> Reals(T x, T y, T width, T height) {
  return {static_cast<double>(x), static_cast<double>(y), static_cast<double>(width),
          static_cast<double>(height)};
}

}  // namespace

void Selection::SetRegions(const GValue* value) {
  std::vector<Box> boxes(gst_value_array_get_size(value));
  for (guint i = 0; i < boxes.size(); ++i) {
    const auto fault = [i](const std::string& what) {
      return std::invalid_argument("rectangle " + std::to_string(i + 1) + " " + what);
    };
    const GValue* box = gst_value_array_get_value(value, i);
    if (!GST_VALUE_HOLDS_ARRAY(box)) throw fault("is not an array; write <<x,y,w,h>,...>");
    const guint size = gst_value_array_get_size(box);
    if (size != 4) throw fault("has " + std::to_string(size) + " values, not the 4 of <x,y,w,h>");
    for (guint j = 0; j < size; ++j) {
      constexpr std::array kNames = {"an x", "a y", "a width", "a height"};
      const std::string has = std::string("has ") + kNames[j];
      const std::optional<std::int64_t> number = WholeNumber(gst_value_array_get_value(box, j));
      if (!number) throw fault(has + " that is not a whole number");
      if (j >= 2 && *number < 0) throw fault(has + " that is negative");
      boxes[i][j] = *number;
    }
  }
  boxes_ = std::move(boxes);
}

void Selection::GetRegions(GValue* value) const {
  for (const Box& box : boxes_) {
    Value array(GST_TYPE_ARRAY);
    for (const std::int64_t number : box) {
      Value wide(G_TYPE_INT64);
      g_value_set_int64(wide.get(), number);
      Value entry(std::in_range<gint>(number) ? G_TYPE_INT : G_TYPE_INT64);
      g_value_transform(wide.get(), entry.get());
      gst_value_array_append_value(array.get(), entry.get());
    }
    gst_value_array_append_value(value, array.get());
  }
}

void Selection::SetRoiType(const char* types) {
  std::optional<std::string> text;
  if (types != nullptr) text = types;
  std::vector<GQuark> quarks;
  std::istringstream list(text.value_or(""));
  for (std::string type; std::getline(list, type, ',');) {
    if (*g_strstrip(type.data()) != '\0') quarks.push_back(g_quark_from_string(type.c_str()));
  }
  roi_type_ = std::move(text);
  roi_quarks_ = std::move(quarks);
}

std::optional<Regions> Selection::Resolve(GstBuffer* buffer, Rect visible,
                                          std::vector<Rect>& rects) const {
  if (boxes_.empty() && roi_quarks_.empty()) return {};
  rects.clear();
  for (const auto& [x, y, width, height] : boxes_) {
    rects.push_back(Clip(Reals(x, y, width, height), 0, visible));
  }
  gpointer position = nullptr;
  while (const auto* roi =
             reinterpret_cast<const GstVideoRegionOfInterestMeta*>(gst_buffer_iterate_meta_filtered(
                 buffer, &position, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE))) {
    const auto matches = [&, any = AnyType()](GQuark type) {
      return type == roi->roi_type || type == any;
    };
    if (std::ranges::any_of(roi_quarks_, matches)) {
      rects.push_back(Clip(Reals(roi->x, roi->y, roi->w, roi->h), roi_padding, visible));
    }
  }
  return Regions{rects, invert};
}

}  // namespace gaussianpsf
