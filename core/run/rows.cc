#include "core/run/rows.h"

#include <algorithm>

#include "core/model/border.h"

namespace gaussianpsf {

RowShape::RowShape(const Step& step, Sample sample, Span wanted, Span made)
    : pixel_bytes(step.interleave * SizeOf(sample)) {
  const Span stored = Hull(wanted, made);
  const auto bytes = [&](int begin, int end) {
    return std::ptrdiff_t{pixel_bytes} * (end - begin);
  };
  left = WholeCacheLines(bytes(stored.begin, made.begin));
  // A border's last piece passes over what follows it.
  line_bytes = OddCacheLines(left + bytes(made.begin, stored.end) + Piece::kBytes);
  row_bytes = OddCacheLines(line_bytes * step.lines);
}

Rows::Rows(const Site& site, Rect area)
    : table_(site.arena.Array<const std::byte*>(area.y.size())),
      top_(area.y.begin),
      held_(area.y),
      columns_(area.x),
      sample_(SampleOf(site.plan.layer.packing)),
      pixel_bytes_(static_cast<int>(site.plan.layer.Bytes(1))),
      stride_(site.plane.in.stride) {
  const Layer& layer = site.plan.layer;
  std::byte* black = nullptr;
  if (site.plan.border == Border::kBlack) {
    black = site.arena.Take(layer.Bytes(area.x.size()));
    FillBlack(layer, {black, 0}, {{0, area.x.size()}, {0, 1}});
  }
  for (int y = area.y.begin; y < area.y.end;) {
    Run run = RunAt(site.plan.border, y, site.plane.height);
    for (; run.length > 0 && y < area.y.end; --run.length, run.source += run.step) {
      const bool blank = run.source == Run::kBlank;
      table_[y++ - top_] = blank ? black : site.plane.in.At(run.source, layer.Bytes(area.x.begin));
    }
  }
}

Rows::Rows(const Site& site, const Task& task, Stage& stage, Span wanted, int depth)
    : table_(site.arena.Array<const std::byte*>(2 * depth)),
      top_(task.area.y.begin),
      held_{top_, top_},
      stage_(&stage),
      columns_(task.area.x),
      sample_(task.out),
      lines_(task.step.lines) {
  const RowShape shape(task.step, sample_, wanted, columns_);
  pixel_bytes_ = shape.pixel_bytes;
  line_bytes_ = shape.line_bytes;
  const Lines ring{site.arena.Take(shape.row_bytes * depth) + shape.left, shape.row_bytes};
  for (int slot = 0; slot < depth; ++slot) table_[slot] = table_[depth + slot] = ring.At(slot);
  if (!task.step.bordered) return;

  const Span left{wanted.begin, std::min(wanted.end, 0)};
  const Span right{std::max(wanted.begin, site.plane.width), wanted.end};
  edges_ = Edges(site, sample_, task.step.interleave, columns_,
                 {{{left, Offset(left.begin)}, {right, Offset(right.begin)}}});
  for (int line = 0; line < lines_; ++line)
    edges_.Blacken(site, line, ring.At(0, line * line_bytes_));
}

void Rows::Advance(Span rows) {
  const int depth = static_cast<int>(table_.size()) / 2;
  if (rows.begin < held_.begin || rows.begin > held_.end) {
    top_ = rows.begin;
    held_ = {top_, top_};
  }
  for (; held_.end < rows.end; ++held_.end) {
    if (held_.end - top_ == 2 * depth) top_ += depth;
    const Lines row{const_cast<std::byte*>(table_[held_.end - top_]), line_bytes_};
    stage_->Make({held_.end, held_.end + 1}, row, 0);
    if (edges_.empty()) continue;
    for (int line = 0; line < lines_; ++line) edges_.Fill(row.At(line), row.At(line));
  }
  held_.begin = std::max(held_.begin, held_.end - depth);
}

}  // namespace gaussianpsf
