// Half-open ranges of rows and columns.
#pragma once

#include <algorithm>
#include <span>

namespace gaussianpsf {

constexpr int FloorDiv(int a, int b) { return a / b - (a % b < 0 ? 1 : 0); }
constexpr int CeilDiv(int a, int b) { return -FloorDiv(-a, b); }
constexpr int FloorMod(int a, int b) { return a - FloorDiv(a, b) * b; }

struct Span {
  int begin = 0;
  int end = 0;

  [[nodiscard]] constexpr int size() const { return end - begin; }
  [[nodiscard]] constexpr bool empty() const { return end <= begin; }
  bool operator==(const Span&) const = default;
};

constexpr Span Intersect(Span a, Span b) {
  return {std::max(a.begin, b.begin), std::min(a.end, b.end)};
}

constexpr Span Hull(Span a, Span b) { return {std::min(a.begin, b.begin), std::max(a.end, b.end)}; }

// The blocks of `factor` positions that `span` touches.
constexpr Span Blocks(Span span, int factor) {
  return {FloorDiv(span.begin, factor), CeilDiv(span.end, factor)};
}

// `span`, grown to whole such blocks.
constexpr Span WholeBlocks(Span span, int factor) {
  const Span blocks = Blocks(span, factor);
  return {blocks.begin * factor, blocks.end * factor};
}

// Part `index` of `parts` nearly equal ones.
constexpr Span Part(Span span, int index, int parts) {
  return {span.begin + span.size() * index / parts, span.begin + span.size() * (index + 1) / parts};
}

struct Point {
  int x = 0;
  int y = 0;

  constexpr Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  constexpr Point operator*(int factor) const { return {x * factor, y * factor}; }
  bool operator==(const Point&) const = default;
};

struct Rect {
  Span x;
  Span y;

  [[nodiscard]] constexpr bool empty() const { return x.empty() || y.empty(); }
  [[nodiscard]] constexpr Rect Grown(int across, int down) const {
    return {{x.begin - across, x.end + across}, {y.begin - down, y.end + down}};
  }
  bool operator==(const Rect&) const = default;
};

constexpr Rect Intersect(Rect a, Rect b) { return {Intersect(a.x, b.x), Intersect(a.y, b.y)}; }

// Every point of an area, moved by every one of the offsets.
constexpr Rect Dilated(Rect area, Rect offsets) {
  return {{area.x.begin + offsets.x.begin, area.x.end - 1 + offsets.x.end},
          {area.y.begin + offsets.y.begin, area.y.end - 1 + offsets.y.end}};
}

// An empty rectangle adds nothing.
constexpr Rect Hull(Rect a, Rect b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {Hull(a.x, b.x), Hull(a.y, b.y)};
}

// The least rectangle that has all of these.
constexpr Rect Around(std::span<const Point> points) {
  Rect around;
  for (const auto [x, y] : points) around = Hull(around, {{x, x + 1}, {y, y + 1}});
  return around;
}

}  // namespace gaussianpsf
