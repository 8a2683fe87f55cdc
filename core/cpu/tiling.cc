#include "core/cpu/tiling.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/design/ellipse.h"

namespace gaussianpsf {
namespace {

// What making an area takes of the picture, and of each step.
std::vector<Rect> Wanted(const Program& program, Rect area, const Shear& shear) {
  std::vector<Rect> wanted(program.steps.size() + 1);
  wanted.back() = area;
  for (std::size_t i = program.steps.size(); i > 0; --i) {
    const Step& step = program.steps[i - 1];
    for (const int input : step.inputs) {
      wanted[input] = Hull(wanted[input], step.operation->Needs(wanted[i], shear));
    }
  }
  return wanted;
}

// Over one period of the pyramids, as each result in it has inputs of its own.
Point Reach(const Program& program) {
  const Point period = program.graph->Period();
  const Rect area{{0, period.x}, {0, period.y}};
  const auto [x, y] = Hull(Wanted(program, area, {})[kPicture], area);
  return {std::max(period.x - x.begin, x.end) - 1, std::max(period.y - y.begin, y.end) - 1};
}

// In pixels. The narrower a tile, the worse the picture streams in.
int WidthForCache(const Program& program) {
  // Decoded lines are at least twice the size of the picture's words.
  const int usual = program.context.coding ? 16384 : 8192;
  const RowFormat source = program.source();
  return std::min(usual, program.steps.front().operation->traits().tile_bytes) /
         (source.lines * source.pixel_bytes());
}

// About what the rings take for a tile of this width, with its margins.
double RingBytes(const Program& program, int width, const Shear& shear = {}) {
  constexpr int kAhead = 3;
  const std::vector<Rect> wanted = Wanted(program, {{0, width}, {0, 1}}, shear);
  double bytes = 0;
  for (const Step& step : program.steps) {
    for (const int input : step.inputs) {
      if (input == kPicture) continue;
      const Step& maker = program.steps[input - 1];
      // In strips, a block may be hundreds of rows.
      const int ahead = kAhead + (shear.used() ? maker.operation->traits().block : 0);
      bytes += 1.0 * wanted[input].x.size() * (step.operation->traits().window + ahead) *
               maker.out.lines * maker.out.pixel_bytes();
    }
  }
  return bytes;
}

// What each further column adds to that.
double ColumnBytes(const Program& program) {
  return (RingBytes(program, 2 * kMaxExtent) - RingBytes(program, kMaxExtent)) / kMaxExtent;
}

// What the rings may take, in proportion to the picture: this much for each byte of a pixel.
double MostRingBytes(const Program& program) {
  constexpr double kForEachByte = 640 << 10;
  const Layer& layer = program.context.layer;
  // Decoded lines may be of several layers, and one of them a weight.
  const int channels = std::max(layer.interleave(), program.source().lines - 1);
  return kForEachByte * std::max(1, channels * layer.packing.word_bytes / layer.subsampling_x);
}

int TileWidth(const Program& program) {
  // A tile at the edge would need the whole row for its wrapped border, and in packed 4:2:2 other
  // columns for the border of chroma than for luma's.
  if (program.context.borders.x == Border::kWrap || IsPacked422(program.context.layer)) {
    return kMaxExtent;
  }
  // Neighbouring tiles both compute the columns within reach of their seam.
  const auto for_rings =
      static_cast<int>(MostRingBytes(program) / std::max(1.0, ColumnBytes(program)));
  const int wanted = std::min(std::max(WidthForCache(program), 10 * program.reach.x), for_rings);
  return std::max({wanted, 3 * program.reach.x, 256});
}

Shear Strips(const Program& program, const Psf& psf, int width, int height) {
  const Ellipse ellipse = EllipseOf(psf);
  const double slope =
      std::clamp<double>(ellipse.xy / ellipse.yy, -Shear::kMaxSlope, Shear::kMaxSlope);
  Shear shear{static_cast<int>(std::lround(std::ldexp(slope, Shear::kSlopeBits))), 1};
  // Neighbouring strips both compute their margins, so a strip is at least as wide as those.
  constexpr double kStripBytes = 16 << 20;
  const double wanted =
      std::max(kStripBytes, RingBytes(program, width, shear)) / ColumnBytes(program);
  const double whole = width + std::abs(slope) * height;
  shear.width = std::max(Shear::kMinWidth, static_cast<int>(std::min(wanted, whole)));
  return shear;
}

}  // namespace

void ChooseTiles(Program& program, const Psf& psf, int width, int height) {
  Shear& shear = program.context.shear;
  program.reach = Reach(program);
  program.tile_width = shear.used() ? kMaxExtent : TileWidth(program);
  if (shear.used()) shear = Strips(program, psf, width, height);
  program.ring_bytes = RingBytes(program, std::min(width, program.tile_width), shear);
}

void ShareTiles(Program& program, std::span<const Program> parts, int width) {
  constexpr double kMostBytes = 2.5 * (1 << 20);
  double column_bytes = 0;
  for (const Program& part : parts) {
    program.reach = {std::max(program.reach.x, part.reach.x),
                     std::max(program.reach.y, part.reach.y)};
    program.ring_bytes += part.ring_bytes;
    column_bytes += part.ring_bytes / std::min(width, part.tile_width);
  }
  const auto fitting = static_cast<int>(kMostBytes / std::max(1.0, column_bytes));
  program.tile_width = program.context.borders.x == Border::kWrap
                           ? kMaxExtent
                           : std::max({fitting, 3 * program.reach.x, 256});
}

}  // namespace gaussianpsf
