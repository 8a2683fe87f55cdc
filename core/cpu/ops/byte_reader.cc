#include "core/cpu/ops/byte_reader.h"

#include <algorithm>

namespace gaussianpsf {

ByteReader::ByteReader(const TileSetup& tile, Rows& in, Span columns, int reach, int block,
                       int count)
    : in_(in), count_(count) {
  const int pixel = in.pixel_bytes();
  const int bytes = columns.size() * pixel;
  const int whole = bytes / block * block;
  const Span inside{(in.columns().begin + reach - columns.begin) * pixel,
                    (in.columns().end - reach - columns.begin) * pixel};
  const int begin = std::clamp(CeilDiv(inside.begin, block) * block, 0, whole);
  const int end = std::clamp(FloorDiv(inside.end, block) * block, begin, whole);
  const Span last{whole < bytes ? bytes - block : bytes, bytes};

  // The middle comes first, which gives the patches' stores time to land.
  int parts = 0;
  if (begin < end) parts_[parts++] = {{begin, end}, false, in.Offset(columns.begin) + begin};
  std::ptrdiff_t patch_bytes = 0;
  const auto patch = [&](Span first, Span second) -> Edges::Part {
    if (first.empty() && second.empty()) return {};
    const Span pixels = Blocks(Hull(first, second), pixel);
    const Edges::Part edge{
        {columns.begin + pixels.begin - reach, columns.begin + pixels.end + reach}, patch_bytes};
    for (const Span part : {first, second}) {
      if (part.empty()) continue;
      parts_[parts++] = {part, true,
                         patch_bytes + part.begin + std::ptrdiff_t{reach - pixels.begin} * pixel};
    }
    patch_bytes += WholeCacheLines(std::ptrdiff_t{edge.columns.size()} * pixel);
    return edge;
  };
  edges_ = Edges(tile, {Sample::kByte, 1, pixel}, in.columns(),
                 {patch({0, begin}, {}), patch({end, whole}, last)});
  rows_ = {nullptr,
           {tile.arena.Take(patch_bytes * count), patch_bytes},
           std::span(parts_).first(parts),
           pixel,
           std::max(count, 2) * in.stride()};
  for (int row = 0; row < count; ++row) edges_.Blacken(tile, 0, rows_.patches.At(row));
}

}  // namespace gaussianpsf
