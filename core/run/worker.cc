#include "core/run/worker.h"

#include <algorithm>
#include <cstring>

namespace gaussianpsf {
namespace {

using Method = Coverage::Method;

// Whether a pass writes every sample of the layer.
bool IsWritten(const Job& job, int layer) {
  for (std::size_t i = 0; i < job.plan.passes.size(); ++i) {
    const std::vector<int>& layers = job.plan.passes[i].layers;
    if (std::ranges::count(layers, layer) > 0) return job.coverage[i].method != Method::kRects;
  }
  return false;
}

bool IsOpaque(const Job& job, Rect area) {
  const Layer& layer = job.layout.layers[job.alpha->layer];
  // A pixel with alpha is 1, 2, 4 or 8 bytes, so one 64-bit mask fits every part of the row.
  std::uint64_t mask = 0;
  for (std::ptrdiff_t byte = std::ptrdiff_t{job.alpha->channel} * layer.packing.word_bytes;
       byte < 8; byte += layer.Bytes(1)) {
    mask |= std::uint64_t{layer.packing.mask()} << (8 * byte);
  }
  const std::ptrdiff_t bytes = layer.Bytes(area.x.size());
  for (int y = area.y.begin; y < area.y.end; ++y) {
    const std::byte* row = job.planes[job.alpha->layer].in.At(y, layer.Bytes(area.x.begin));
    std::uint64_t bits = job.kernels.common_bits(row, static_cast<int>(bytes / 8));
    if (bytes % 8 != 0) {
      std::uint64_t tail = mask;
      std::memcpy(&tail, row + bytes - bytes % 8, bytes % 8);
      bits &= tail;
    }
    if ((bits & mask) != mask) return false;
  }
  return true;
}

// Checks the job's guess, if it has one, on samples that are still in the cache. Returns whether
// the job is worth going on with.
bool Holds(const Job& job, int layer, Rect area) {
  if (job.alpha && job.alpha->layer == layer && !IsOpaque(job, area)) job.refuted = true;
  return !job.refuted;
}

void CopyRows(const Job& job, int index, Span rows) {
  const Plane& plane = job.planes[index];
  const std::ptrdiff_t bytes = job.layout.layers[index].Bytes(plane.width);
  if (!job.alpha && plane.in.stride == bytes && plane.out.stride == bytes) {
    std::memcpy(plane.out.At(rows.begin), plane.in.At(rows.begin), bytes * rows.size());
    return;
  }
  for (int y = rows.begin; y < rows.end; ++y) {
    std::memcpy(plane.out.At(y), plane.in.At(y), bytes);
    if (!Holds(job, index, {{0, plane.width}, {y, y + 1}})) return;
  }
}

// Copies the layers that no pass writes whole. Of two layers that share words, the first copies
// whole words, which is quicker and usually serves the second too: the first is the wider.
void CopyUnwritten(const Job& job, int slice) {
  const Plane* copied = nullptr;
  for (int index = 0; index < std::ssize(job.layout.layers); ++index) {
    if (IsWritten(job, index)) continue;
    const Layer& layer = job.layout.layers[index];
    const Plane& plane = job.planes[index];
    const Span rows = Part({0, plane.height}, slice, job.slices);
    if (rows.empty()) continue;
    if (!layer.packing.shared || copied == nullptr) {
      CopyRows(job, index, rows);
      copied = &plane;
    } else if (copied->in.data != plane.in.data || copied->out.data != plane.out.data) {
      for (int y = rows.begin; y < rows.end; ++y) {
        job.kernels.copy_bits(plane.in.At(y), plane.out.At(y), layer.packing.mask(),
                              plane.width * layer.interleave());
      }
    }
  }
}

// Puts back, row by row, the samples of a tile that were not to be filtered. It keeps the last
// covered row of each column, so rectangles cost their width once, however they overlap.
class Mask {
 public:
  Mask(const Job& job, const Pass& pass, const Coverage& coverage, Span columns, Scratch& scratch)
      : job_(job),
        pass_(pass),
        coverage_(coverage),
        columns_(columns),
        interleave_(pass.chain.layer.interleave()),
        count_(columns.size() * interleave_),
        last_rows_(reinterpret_cast<std::int16_t*>(scratch.Reserve(std::ptrdiff_t{2} * count_))) {
    std::fill_n(last_rows_, count_, -1);
  }

  void Restore(int y) {
    const std::vector<Rect>& rects = coverage_.rects;
    for (; next_ < rects.size() && rects[next_].y.begin <= y; ++next_) {
      const Span span = Intersect(rects[next_].x, columns_);
      if (span.empty() || rects[next_].y.end <= y) continue;
      job_.kernels.cover(last_rows_ + std::ptrdiff_t{span.begin - columns_.begin} * interleave_,
                         rects[next_].y.end - 1, span.size() * interleave_);
    }
    for (const int index : pass_.layers) {
      const Layer& layer = job_.layout.layers[index];
      const Plane& plane = job_.planes[index];
      const std::ptrdiff_t left = layer.Bytes(columns_.begin);
      job_.kernels.restore(plane.in.At(y, left), plane.out.At(y, left), layer.packing, last_rows_,
                           y, coverage_.invert, count_);
    }
  }

 private:
  const Job& job_;
  const Pass& pass_;
  const Coverage& coverage_;
  Span columns_;
  int interleave_;
  int count_;
  std::int16_t* last_rows_;
  std::size_t next_ = 0;
};

}  // namespace

void Worker::Run(const Job& job, int slice) {
  CopyUnwritten(job, slice);
  for (std::size_t i = 0; i < job.plan.passes.size(); ++i) {
    const Pass& pass = job.plan.passes[i];
    const Coverage& coverage = job.coverage[i];
    const Plane& plane = job.planes[pass.layers.front()];
    const Span rows = Part({0, plane.height}, slice, job.slices);
    if (pass.mix) mixer_.Start(pass, *pass.mix, job.layout, job.planes, job.kernels);
    if (coverage.method == Method::kRects) {
      for (const Rect& rect : coverage.rects) {
        FilterArea(job, pass, coverage, {rect.x, Intersect(rect.y, rows)});
      }
    } else {
      FilterArea(job, pass, coverage, {{0, plane.width}, rows});
    }
  }
}

void Worker::FilterArea(const Job& job, const Pass& pass, const Coverage& coverage, Rect area) {
  if (area.empty()) return;
  // Tiles of one width, in whole cache lines of any sample type.
  const int tiles = CeilDiv(area.x.size(), pass.chain.tile_width);
  const int width = static_cast<int>(WholeCacheLines(CeilDiv(area.x.size(), tiles)));
  for (int x = area.x.begin; x < area.x.end; x += width) {
    FilterTile(job, pass, coverage, {Intersect({x, x + width}, area.x), area.y});
  }
}

void Worker::FilterTile(const Job& job, const Pass& pass, const Coverage& coverage, Rect tile) {
  const Plane& plane = job.planes[pass.layers.front()];
  chain_.Start(pass.chain, job.kernels, plane, mixer_, tile);
  std::optional<Mask> mask;
  if (coverage.method == Method::kMask) mask.emplace(job, pass, coverage, tile.x, mask_);
  for (int y = tile.y.begin; y < tile.y.end; ++y) {
    if (pass.mix) {
      mixer_.Encode(y, tile.x, chain_.Read(y));
    } else {
      chain_.Write(y, plane.out.At(y, pass.chain.layer.Bytes(tile.x.begin)));
    }
    if (mask) mask->Restore(y);
    if (!Holds(job, pass.layers.front(), {tile.x, {y, y + 1}})) return;
  }
}

void CheckAlpha(const Job& job, int slice) {
  const Plane& plane = job.planes[job.alpha->layer];
  Holds(job, job.alpha->layer, {{0, plane.width}, Part({0, plane.height}, slice, job.slices)});
}

}  // namespace gaussianpsf
