// The properties that say where to filter, and the rectangles that they give for a frame.
#pragma once

#include <gst/gst.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/coverage/regions.h"

namespace gaussianpsf {

class Selection {
 public:
  // Throws std::invalid_argument, naming the fault, and then keeps the old value.
  void SetRegions(const GValue* value);
  void GetRegions(GValue* value) const;

  void SetRoiType(const char* types);
  [[nodiscard]] const char* roi_type() const { return roi_type_ ? roi_type_->c_str() : nullptr; }

  // The regions of a frame, relative to its `visible` part; none if all of it is to be filtered.
  // They point into `rects`.
  std::optional<Regions> Resolve(GstBuffer* buffer, Rect visible, std::vector<Rect>& rects) const;

  double roi_padding = 0;
  bool invert = false;

 private:
  using Box = std::array<std::int64_t, 4>;  // x, y, width, height

  std::vector<Box> boxes_;
  std::optional<std::string> roi_type_;
  std::vector<GQuark> roi_quarks_;
};

}  // namespace gaussianpsf
