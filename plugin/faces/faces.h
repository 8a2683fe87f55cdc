// From YuNet's outputs to faces. It knows neither OpenCV nor GStreamer.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

struct Face {
  Box box;
  double score;
  bool further = false;  // Found in another view than the plain one.
  bool cut = false;      // By the edge of a tile.
  bool turned = false;   // Found on its side or its head.
};

// The intersection over the union, and over the smaller.
double Overlap(const Box& a, const Box& b);
double Containment(const Box& a, const Box& b);

// The network lays a grid of each of these strides over its input, whose sides they must divide.
inline constexpr std::array kStrides = {8, 16, 32};

// What it says of one grid's cells, in reading order.
struct Grid {
  int stride;
  int columns;
  std::span<const float> is_face;
  std::span<const float> is_object;
  std::span<const float> boxes;  // Four for each: the centre, and the size's logarithm, in strides.
};

// Adds those that score at least `threshold`. Throws std::runtime_error if one is not a number.
void AddFaces(const Grid& grid, double threshold, std::vector<Face>& faces);

// Of those that overlap, leaves the best, and one that is whole before one that is cut.
void Suppress(std::vector<Face>& faces);

}  // namespace gaussianpsf
