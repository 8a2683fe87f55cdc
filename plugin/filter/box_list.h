// The value of a property that lists rectangles.
#pragma once

#include <gst/gst.h>

#include <string>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

class BoxList {
 public:
  enum class Unit { kPixel, kFrame };
  explicit BoxList(Unit unit) : unit_(unit) {}

  // Returns a warning, if the value is good but hardly what was meant. Throws
  // std::invalid_argument, naming the fault, and then keeps the old value.
  std::string Set(const GValue* value);
  void Get(GValue* value) const;

  [[nodiscard]] const std::vector<Box>& boxes() const { return boxes_; }
  // Rectangles were wanted, but nobody knows which.
  [[nodiscard]] bool unknown() const { return refused_ && boxes_.empty(); }

 private:
  Unit unit_;
  std::vector<Box> boxes_;
  bool refused_ = false;
};

}  // namespace gaussianpsf
