#include "core/cpu/rows.h"

#include <algorithm>

#include "core/model/border.h"

namespace gaussianpsf {

Rows::Rows(const TileSetup& tile, Rect area)
    : table_(tile.arena.Array<const std::byte*>(area.y.size())),
      top_(area.y.begin),
      held_(area.y),
      columns_(area.x),
      format_{SampleOf(tile.context.layer.packing), 1, tile.context.layer.interleave()},
      stride_(tile.plane.in.stride),
      // Once one and a half heights have been read, a border has shown nearly every row.
      unread_end_(std::min({area.y.end, tile.plane.height, top_ + tile.plane.height * 3 / 2})) {
  const Layer& layer = tile.context.layer;
  std::byte* black = nullptr;
  if (tile.context.borders.y == Border::kBlack) {
    black = tile.arena.Take(layer.Bytes(area.x.size()));
    FillBlack(layer, {black, 0}, {{0, std::min(1, area.x.size())}, {0, 1}});
    RepeatPixel(black, layer.Bytes(1), area.x.size());
  }
  for (int y = area.y.begin; y < area.y.end;) {
    Run run = RunAt(tile.context.borders.y, y, tile.plane.height);
    for (; run.length > 0 && y < area.y.end; --run.length, run.source += run.step) {
      const bool blank = run.source == Run::kBlank;
      table_[y++ - top_] = blank ? black : tile.plane.in.At(run.source, layer.Bytes(area.x.begin));
    }
  }
}

Rows::Rows(const TileSetup& tile, const Task& task, Stage& stage, const Ring& ring)
    : table_(tile.arena.Array<const std::byte*>(2 * (ring.window + ring.batch - 1))),
      top_(task.area.y.begin),
      held_{top_, top_},
      end_(task.area.y.end),
      batch_(ring.batch),
      stage_(&stage),
      columns_(task.area.x),
      format_(task.out) {
  const Span stored = Hull(ring.columns, columns_);
  // The columns that are made start on a cache line. A last vector, or a border's last piece, may
  // pass over what follows the line.
  const std::ptrdiff_t before = WholeCacheLines(-Offset(stored.begin));
  line_bytes_ = OddCacheLines(before + Offset(stored.end) + kCacheLine);
  const std::ptrdiff_t row_bytes = OddCacheLines(line_bytes_ * format_.lines);
  const int depth = ring.window + ring.batch - 1;
  const Lines slots{tile.arena.Take(row_bytes * depth) + before, row_bytes};
  for (int slot = 0; slot < depth; ++slot) table_[slot] = table_[depth + slot] = slots.At(slot);
  if (stored == columns_) return;

  const Span left{ring.columns.begin, std::min(ring.columns.end, 0)};
  const Span right{std::max(ring.columns.begin, tile.plane.width), ring.columns.end};
  edges_ =
      Edges(tile, format_, columns_, {{{left, Offset(left.begin)}, {right, Offset(right.begin)}}});
  for (int slot = 0; slot < depth; ++slot) {
    for (int line = 0; line < format_.lines; ++line) {
      edges_.Blacken(tile, line, slots.At(slot, line * line_bytes_));
    }
  }
}

void Rows::Advance(Span rows) {
  const int depth = static_cast<int>(table_.size()) / 2;
  if (rows.begin < held_.begin || rows.begin > held_.end) {
    top_ = rows.begin;
    held_ = {top_, top_};
  }
  const Span made{held_.end, EndOfBatch(rows.end - 1, batch_, end_)};
  if (made.end - top_ > 2 * depth) top_ += depth;
  held_ = {std::max(held_.begin, made.end - depth), made.end};
  auto* const* out = const_cast<std::byte* const*>(&table_[made.begin - top_]);
  stage_->Make(made, {out, line_bytes_});
  if (edges_.empty()) return;
  for (int row = 0; row < made.size(); ++row) {
    for (int line = 0; line < format_.lines; ++line) {
      std::byte* in_place = out[row] + line * line_bytes_;
      edges_.Fill({&in_place, 1}, {in_place, 0});
    }
  }
}

}  // namespace gaussianpsf
