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
  // A division's last vector, or a border's last piece, passes over what follows it.
  line_bytes = OddCacheLines(left + bytes(made.begin, stored.end) + kCacheLine);
  row_bytes = OddCacheLines(line_bytes * step.lines);
}

Rows::Rows(const Site& site, Rect area)
    : table_(site.arena.Array<const std::byte*>(area.y.size())),
      top_(area.y.begin),
      held_(area.y),
      columns_(area.x),
      sample_(SampleOf(site.plan.layer.packing)),
      pixel_bytes_(static_cast<int>(site.plan.layer.Bytes(1))),
      stride_(site.plane.in.stride),
      // Once one and a half heights have been read, a border has shown nearly every row.
      unread_end_(std::min({area.y.end, site.plane.height, top_ + site.plane.height * 3 / 2})) {
  const Layer& layer = site.plan.layer;
  std::byte* black = nullptr;
  if (site.plan.border == Border::kBlack) {
    black = site.arena.Take(layer.Bytes(area.x.size()));
    FillBlack(layer, {black, 0}, {{0, std::min(1, area.x.size())}, {0, 1}});
    RepeatPixel(black, layer.Bytes(1), area.x.size());
  }
  for (int y = area.y.begin; y < area.y.end;) {
    Run run = RunAt(site.plan.border, y, site.plane.height);
    for (; run.length > 0 && y < area.y.end; --run.length, run.source += run.step) {
      const bool blank = run.source == Run::kBlank;
      table_[y++ - top_] = blank ? black : site.plane.in.At(run.source, layer.Bytes(area.x.begin));
    }
  }
}

Rows::Rows(const Site& site, const Task& task, Stage& stage, Span wanted, int window, int batch)
    : table_(site.arena.Array<const std::byte*>(2 * (window + batch - 1))),
      top_(task.area.y.begin),
      held_{top_, top_},
      end_(task.area.y.end),
      batch_(batch),
      stage_(&stage),
      columns_(task.area.x),
      sample_(task.out),
      lines_(task.step.lines) {
  const int depth = window + batch - 1;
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
  for (int slot = 0; slot < depth; ++slot) {
    for (int line = 0; line < lines_; ++line) {
      edges_.Blacken(site, line, ring.At(slot, line * line_bytes_));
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
    for (int line = 0; line < lines_; ++line) {
      std::byte* in_place = out[row] + line * line_bytes_;
      edges_.Fill({&in_place, 1}, {in_place, 0});
    }
  }
}

}  // namespace gaussianpsf
