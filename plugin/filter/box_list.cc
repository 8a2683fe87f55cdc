#include "plugin/filter/box_list.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "plugin/base/handles.h"

namespace gaussianpsf {
namespace {

constexpr std::array kFields = {&Box::x, &Box::y, &Box::width, &Box::height};
constexpr std::array kNames = {"has an x", "has a y", "has a width", "has a height"};

// gst-launch-1.0 types a number by its size, and language bindings have their own ideas.
double NumberOrNan(const GValue* value) {
  Value real(G_TYPE_DOUBLE);
  const bool number = g_value_type_transformable(G_VALUE_TYPE(value), G_TYPE_DOUBLE) &&
                      g_value_transform(value, real.get()) &&
                      std::isfinite(g_value_get_double(real.get()));
  return number ? std::clamp(g_value_get_double(real.get()), -0x1p53, 0x1p53) : NAN;
}

// Whether the value is written in reals, and all of them could be fractions of the frame.
bool LooksRelative(const GValue* value) {
  bool reals = false;
  for (guint i = 0; i < gst_value_array_get_size(value); ++i) {
    const GValue* box = gst_value_array_get_value(value, i);
    if (!GST_VALUE_HOLDS_ARRAY(box)) return false;
    for (guint j = 0; j < gst_value_array_get_size(box); ++j) {
      const GValue* entry = gst_value_array_get_value(box, j);
      const double number = NumberOrNan(entry);
      if (!(number >= 0 && number <= 1)) return false;
      reals |= G_VALUE_HOLDS_DOUBLE(entry) || G_VALUE_HOLDS_FLOAT(entry);
    }
  }
  return reals;
}

// Returns the fault, if there is one.
std::string Parse(const GValue* value, BoxList::Unit unit, Box& box) {
  if (!GST_VALUE_HOLDS_ARRAY(value)) return "is not an array; write <<x,y,w,h>,...>";
  const guint size = gst_value_array_get_size(value);
  if (size != 4) return "has " + std::to_string(size) + " values, not the 4 of <x,y,w,h>";
  for (guint i = 0; i < size; ++i) {
    const double number = NumberOrNan(gst_value_array_get_value(value, i));
    if (unit == BoxList::Unit::kPixel && number != std::floor(number)) {
      return std::string(kNames[i]) + " that is not a whole number";
    }
    if (std::isnan(number)) return std::string(kNames[i]) + " that is not a number";
    if (i >= 2 && number < 0) return std::string(kNames[i]) + " that is negative";
    if (unit == BoxList::Unit::kFrame && i < 2 && number > 1) {
      return std::string(kNames[i]) + " beyond the frame (give shares of it, from 0 to 1)";
    }
    box.*kFields[i] = number;
  }
  return {};
}

}  // namespace

std::string BoxList::Set(const GValue* value) {
  refused_ = true;
  const std::string hint =
      unit_ == Unit::kPixel && LooksRelative(value)
          ? "regions is in pixels; for fractions of the frame, use relative-regions"
          : "";
  std::vector<Box> boxes(gst_value_array_get_size(value));
  for (guint i = 0; i < boxes.size(); ++i) {
    std::string fault = Parse(gst_value_array_get_value(value, i), unit_, boxes[i]);
    if (fault.empty()) continue;
    if (!hint.empty()) fault += " (" + hint + ")";
    if (unknown()) fault += ". Until a good value is set, whole frames are filtered";
    throw std::invalid_argument("rectangle " + std::to_string(i + 1) + " " + fault);
  }
  boxes_ = std::move(boxes);
  refused_ = false;
  return hint.empty() ? hint : hint + ".";
}

void BoxList::Get(GValue* value) const {
  for (const Box& box : boxes_) {
    Value array(GST_TYPE_ARRAY);
    for (const auto field : kFields) {
      Value real(G_TYPE_DOUBLE);
      g_value_set_double(real.get(), box.*field);
      const GType whole =
          std::in_range<gint>(static_cast<gint64>(box.*field)) ? G_TYPE_INT : G_TYPE_INT64;
      Value entry(unit_ == Unit::kPixel ? whole : G_TYPE_DOUBLE);
      g_value_transform(real.get(), entry.get());
      gst_value_array_append_value(array.get(), entry.get());
    }
    gst_value_array_append_value(value, array.get());
  }
}

}  // namespace gaussianpsf
