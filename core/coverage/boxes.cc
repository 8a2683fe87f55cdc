#include "core/coverage/boxes.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gaussianpsf {
namespace {

// How far a shape, grown by `margin`, reaches from its centre in a row; negative if it misses it.
// For a grown shape this is an upper bound.
double HalfChord(const Fringe& row, double margin) {
  if (std::abs(row.y) > row.half_height + margin) return -1;
  if (row.shape == Shape::kRectangle) return row.half_width + margin;
  const double rho = 1 + margin / std::min(row.half_width, row.half_height);
  const double down = row.y / row.half_height;
  return std::min(row.half_width + margin,
                  row.half_width * std::sqrt(std::max(0.0, rho * rho - down * down)));
}

// The columns whose centres lie within `half_chord` of `centre`.
Span Within(double centre, double half_chord, Span columns) {
  const auto clip = [&](double x) {
    return static_cast<int>(std::clamp<double>(x, columns.begin, columns.end));
  };
  return {clip(std::ceil(centre - half_chord - 0.5)), clip(std::floor(centre + half_chord + 0.5))};
}

void PaintShape(const Regions& regions, std::size_t index, Span rows, Coverage& coverage) {
  const Box& box = regions.boxes[index];
  const std::uint8_t peak = regions.peaks.empty() ? kCovered : regions.peaks[index];
  const Rect reach = regions.Reach(box);
  if (reach.empty()) return;
  Fringe fringe{regions.shape, 0, 0, box.width / 2, box.height / 2, regions.Fringe(box), peak};
  const double centre = box.x + fringe.half_width;
  rows = Intersect(rows, reach.y);
  for (int y = rows.begin; y < rows.end; ++y) {
    fringe.y = y + 0.5 - (box.y + fringe.half_height);
    const Span outer = Within(centre, HalfChord(fringe, fringe.reach), reach.x);
    if (outer.empty()) continue;
    Span inner = Within(centre, HalfChord(fringe, 0), outer);
    if (inner.empty()) inner = {outer.end, outer.end};
    std::uint8_t* row = coverage.Paint(y, outer);
    std::transform(row + inner.begin, row + inner.end, row + inner.begin,
                   [peak](std::uint8_t was) { return std::max(was, peak); });
    const auto fade = [&](Span part, std::ptrdiff_t mirror) {
      fringe.x = part.begin + 0.5 - centre;
      fringe.mirror = mirror;
      BestCoverageLoops().feather(fringe, row + part.begin, part.size());
    };
    // In a crowd, most fringes are covered already.
    if (row[outer.begin] >= peak &&
        std::memcmp(row + outer.begin, row + outer.begin + 1, outer.size() - 1) == 0) {
      continue;
    }
    if (outer.begin + outer.end == 2 * centre) {
      fade({outer.begin, std::min(inner.begin, outer.end - outer.size() / 2)}, outer.size() - 1);
    } else {
      fade({outer.begin, inner.begin}, 0);
      fade({inner.end, outer.end}, 0);
    }
  }
}

}  // namespace

void BoxPainter::Paint(const Regions& regions, Span rows, Coverage& coverage) {
  if (regions.hard_rectangles()) return PaintRectangles(regions, rows, coverage);
  for (std::size_t i = 0; i < regions.boxes.size(); ++i) PaintShape(regions, i, rows, coverage);
}

// Keeps the last covered row of each column, so rectangles cost their width once, however they
// overlap.
void BoxPainter::PaintRectangles(const Regions& regions, Span rows, Coverage& coverage) {
  rects_.clear();
  for (const Box& box : regions.boxes) {
    const Rect rect = box.Within({regions.frame.x, rows});
    if (!rect.empty()) rects_.push_back(rect);
  }
  std::ranges::sort(rects_, {}, [](const Rect& rect) { return rect.y.begin; });
  last_rows_.assign(regions.frame.x.end, -1);
  std::int16_t* last_rows = last_rows_.data();

  Rect open;  // Around those that have begun, since a row that had none.
  auto next = rects_.begin();
  for (int y = rows.begin; y < rows.end; ++y) {
    for (; next != rects_.end() && next->y.begin == y; ++next) {
      open = open.y.end <= y ? *next : Rect{Hull(open.x, next->x), Hull(open.y, next->y)};
      const auto last = static_cast<std::int16_t>(next->y.end - 1);
      for (int x = next->x.begin; x < next->x.end; ++x) last_rows[x] = std::max(last_rows[x], last);
    }
    if (open.y.end <= y) continue;
    std::transform(last_rows + open.x.begin, last_rows + open.x.end,
                   coverage.Paint(y, open.x) + open.x.begin,
                   [row = static_cast<std::int16_t>(y)](std::int16_t last) {
                     return static_cast<std::uint8_t>(last >= row ? kCovered : 0);
                   });
  }
}

}  // namespace gaussianpsf
