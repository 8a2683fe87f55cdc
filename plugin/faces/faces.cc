#include "plugin/faces/faces.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

namespace gaussianpsf {
namespace {

double Intersection(const Box& a, const Box& b) {
  const double across = std::min(a.x + a.width, b.x + b.width) - std::max(a.x, b.x);
  const double down = std::min(a.y + a.height, b.y + b.height) - std::max(a.y, b.y);
  return std::max(0.0, across) * std::max(0.0, down);
}

}  // namespace

double Overlap(const Box& a, const Box& b) {
  const double both = Intersection(a, b);
  return both / (a.width * a.height + b.width * b.height - both);
}

double Containment(const Box& a, const Box& b) {
  return Intersection(a, b) / std::min(a.width * a.height, b.width * b.height);
}

void AddFaces(const Grid& grid, double threshold, std::vector<Face>& faces) {
  for (int cell = 0; cell < std::ssize(grid.is_face); ++cell) {
    const double score = std::sqrt(std::clamp<double>(grid.is_face[cell], 0, 1) *
                                   std::clamp<double>(grid.is_object[cell], 0, 1));
    if (score < threshold) continue;
    const std::span<const float> said = grid.boxes.subspan(std::size_t{4} * cell, 4);
    const double width = std::exp(1.0 * said[2]);
    const double height = std::exp(1.0 * said[3]);
    const int row = cell / grid.columns;
    const Box box{cell % grid.columns + 1.0 * said[0] - width / 2, row + 1.0 * said[1] - height / 2,
                  width, height};
    if (!std::isfinite(score + box.x + box.y)) {
      throw std::runtime_error("the network's answer is not a number");
    }
    faces.push_back({box.Scaled(grid.stride, grid.stride), score});
  }
}

void Suppress(std::vector<Face>& faces) {
  constexpr double kMostOverlap = 0.3;
  std::ranges::stable_sort(faces, std::greater(),
                           [](const Face& face) { return std::pair(!face.cut, face.score); });
  auto kept = faces.begin();
  for (const Face& face : faces) {
    const auto hides = [&](const Face& better) {
      return Overlap(better.box, face.box) > kMostOverlap;
    };
    if (std::none_of(faces.begin(), kept, hides)) *kept++ = face;
  }
  faces.erase(kept, faces.end());
}

}  // namespace gaussianpsf
