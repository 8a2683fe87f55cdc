// One step of a chain.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/model/narrow_taps.h"
#include "core/model/shear.h"
#include "core/model/taps.h"
#include "core/simd/row_kernels.h"

namespace gaussianpsf {

// Makes rows from the rows of the step before. A row is `lines` separate lines of pixels, and a
// pixel is `interleave` samples; one of the two is 1.
struct Step {
  enum class Kind {
    kDecode,  // Lines from a Decoder.
    kPick,    // A layer's samples, from its rows or from those that it shares.
    kSplit,   // From interleaved channels to a line each.
    kMerge,   // And back.
    kVertical,
    kHorizontal,
    kNarrow,    // Both axes of a narrow blur, from bytes.
    kHalving,   // Horizontal, from bytes.
    kDoubling,  // Horizontal, from fixed point.
    // The filter's two taps weigh the step before, and the mean over a window of an earlier one.
    kVerticalBox,
    kHorizontalBox,
    kSlanted,   // Each of the filter's taps has an offset of its own.
    kShear,     // The picture, or lines from a Decoder, as a stack of strips with their borders.
    kUnshear,   // And back.
    kBranches,  // Each layer of shared rows goes through a chain of its own.
  };
  static constexpr int kPicture = -1;

  Kind kind;
  int lines;
  int interleave;
  Resampling filter;
  double work;                   // In taps for each of the picture's samples.
  Sample lane = Sample::kFloat;  // What the filter computes in.
  Sample in = Sample::kFloat;
  Sample out = Sample::kFloat;
  bool bordered = false;  // The rows get the columns beyond the picture's edges filled in.
  double share = 1;       // Of the result, that goes through this step. A box has the rest.
  bool arc = false;       // An expansion of fixed point by a spline short enough for an Arc.
  NarrowTaps narrow = {};
  int source = kPicture;  // The step that a box averages.
  Span window = {};       // The offsets that a box takes, or the rows that branches may.
  std::vector<Point> offsets =
      {};  // Of a slanted step's taps, and of a vertical one's that may slide.
  // If they come in runs, whose results are made a few at once: from each to the next, downward.
  Point slide = {};

  [[nodiscard]] bool filters() const { return kind == Kind::kNarrow || !filter.phases.empty(); }
  [[nodiscard]] bool is_box() const {
    return kind == Kind::kVerticalBox || kind == Kind::kHorizontalBox;
  }
  [[nodiscard]] bool goes_down() const {
    return kind == Kind::kVertical || kind == Kind::kVerticalBox;
  }
  // Such a step finds the border itself.
  [[nodiscard]] bool reads_bytes() const { return kind == Kind::kNarrow || kind == Kind::kHalving; }
  [[nodiscard]] bool slides() const { return slide.y > 0; }
  // It makes this many rows at once.
  [[nodiscard]] int slid_rows() const { return kSlideRows * slide.y; }
  // The columns at which a group's rows may begin, from that of its first.
  [[nodiscard]] Span SlidColumns(Shear shear) const {
    std::array<Point, kSlideRows> starts;
    for (int k = 0; k < kSlideRows; ++k) starts[k] = slide * k;
    return Around(starts, shear).x;
  }
  // What its multiplications take.
  [[nodiscard]] Sample operands() const { return reads_bytes() ? in : lane; }

  // Of the step before.
  [[nodiscard]] int RowsAtOnce() const {
    if (kind == Kind::kNarrow) return kNarrowRows;
    if (kind == Kind::kBranches) return window.size() + 2 * kMaxFactor;
    if (!offsets.empty()) return Around(offsets).y.size() + std::max(0, slid_rows() - 1);
    if (kind != Kind::kVertical) return 1;
    return arc ? filter.BlockInputs().size()
               : std::ranges::max_element(filter.phases, {}, &Taps::size)->size();
  }

  // What an area takes of the step before.
  [[nodiscard]] Rect Inputs(Rect area, Shear shear = {}) const {
    if (kind == Kind::kSlanted) {
      const auto [x, y] = Around(offsets, shear);
      return {{area.x.begin + x.begin, area.x.end - 1 + x.end},
              {area.y.begin + y.begin, area.y.end - 1 + y.end}};
    }
    if (kind == Kind::kUnshear && shear.width > 0) {
      const Span strips = shear.Strips(area);
      return {{0, shear.width},
              {strips.begin * Shear::kStripRows + area.y.begin,
               (strips.end - 1) * Shear::kStripRows + area.y.end}};
    }
    if (kind == Kind::kNarrow) return area.Grown(narrow.radius_x, narrow.radius_y());
    if (kind == Kind::kBranches) return area.Grown(0, -window.begin);
    if (kind == Kind::kVertical) return {area.x, filter.Inputs(area.y)};
    return filters() && !is_box() ? Rect{filter.Inputs(area.x), area.y} : area;
  }

  // What it takes of a box's source: its windows, and the one before, from which they slide.
  [[nodiscard]] Rect SourceInputs(Rect area) const {
    Span& span = kind == Kind::kVerticalBox ? area.y : area.x;
    span = {span.begin + window.begin - 1, span.end - 1 + window.end};
    return area;
  }
};

}  // namespace gaussianpsf
