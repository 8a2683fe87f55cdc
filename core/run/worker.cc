#include "core/run/worker.h"

#include <algorithm>
#include <cstring>

namespace gaussianpsf {
namespace {

// Whether a pass writes every sample of the layer.
bool IsWritten(const Job& job, int layer) {
  for (std::size_t i = 0; i < job.plan.passes.size(); ++i) {
    const std::vector<int>& layers = job.plan.passes[i].layers;
    if (std::ranges::count(layers, layer) > 0) return job.areas[i].whole;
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

// Copies part of a row of each of a pass's layers.
void CopySamples(const Job& job, const Pass& pass, int y, Span columns) {
  for (const int index : pass.layers) {
    const Layer& layer = job.layout.layers[index];
    const std::byte* in = job.planes[index].in.At(y, layer.Bytes(columns.begin));
    std::byte* out = job.planes[index].out.At(y, layer.Bytes(columns.begin));
    if (layer.packing.shared) {
      job.kernels.copy_bits(in, out, layer.packing.mask(), columns.size() * layer.interleave());
    } else {
      std::memcpy(out, in, layer.Bytes(columns.size()));
    }
  }
}

}  // namespace

void Worker::Paint(const Regions& regions, Span rows, Coverage& coverage) {
  for (int y = rows.begin; y < rows.end; ++y) coverage.Clear(y);
  boxes_.Paint(regions, rows, BestRowKernels(), coverage);
  for (const Mask& mask : regions.masks) masks_.Paint(mask, rows, BestRowKernels(), coverage);
}

void Worker::Run(const Job& job, int slice) {
  CopyUnwritten(job, slice);
  for (std::size_t i = 0; i < job.plan.passes.size(); ++i) {
    const Pass& pass = job.plan.passes[i];
    const Areas& areas = job.areas[i];
    const Span rows = Part({0, job.planes[pass.layers.front()].height}, slice, job.slices);
    if (pass.mix) mixer_.Start(job, pass, *pass.mix);
    if (areas.blended) job.Start(coverage_, pass);
    for (const Rect& rect : areas.rects) {
      FilterArea(job, pass, areas.blended, {rect.x, Intersect(rect.y, rows)});
    }
  }
}

void Worker::FilterArea(const Job& job, const Pass& pass, bool blended, Rect area) {
  if (area.empty()) return;
  // Tiles of one width, in whole cache lines of any sample type.
  const int tiles = CeilDiv(area.x.size(), pass.chain.tile_width);
  const int width = static_cast<int>(WholeCacheLines(CeilDiv(area.x.size(), tiles)));
  for (int x = area.x.begin; x < area.x.end; x += width) {
    FilterTile(job, pass, blended, {Intersect({x, x + width}, area.x), area.y});
  }
}

void Worker::FilterTile(const Job& job, const Pass& pass, bool blended, Rect tile) {
  const Plane& plane = job.planes[pass.layers.front()];
  const bool unrounded = !pass.mix && (blended || !pass.tone.plain);
  chain_.Start(pass.chain, job.kernels, plane, mixer_, tile,
               unrounded ? pass.tone.lane : pass.chain.steps.back().out);
  for (int y = tile.y.begin; y < tile.y.end; ++y) {
    const Extent extent = blended ? coverage_.Read(y, tile.x) : Extent::kAll;
    if (extent == Extent::kNone) {
      CopySamples(job, pass, y, tile.x);
    } else if (pass.mix) {
      mixer_.Encode(y, tile.x, chain_.Read(y),
                    extent == Extent::kAll ? nullptr : coverage_.columns());
    } else if (unrounded) {
      BlendRow(job, pass, y, tile.x, extent);
    } else {
      chain_.Write(y, plane.out.At(y, pass.chain.layer.Bytes(tile.x.begin)));
    }
    if (!Holds(job, pass.layers.front(), {tile.x, {y, y + 1}})) return;
  }
}

void Worker::BlendRow(const Job& job, const Pass& pass, int y, Span columns, Extent extent) {
  const Layer& layer = pass.chain.layer;
  const Plane& plane = job.planes[pass.layers.front()];
  const int count = columns.size() * layer.interleave();
  const std::ptrdiff_t left = layer.Bytes(columns.begin);
  std::byte* blurred = blurred_.Reserve(std::ptrdiff_t{count} * SizeOf(pass.tone.lane));
  chain_.Write(y, blurred);
  job.kernels.blend({&pass.tone, plane.in.At(y, left), blurred,
                     extent == Extent::kAll ? nullptr : coverage_.Samples(), plane.out.At(y, left),
                     count, layer.packing, pass.chain.ties_to_even, plane.in.stride,
                     plane.out.stride});
}

void CheckAlpha(const Job& job, int slice) {
  const Plane& plane = job.planes[job.alpha->layer];
  Holds(job, job.alpha->layer, {{0, plane.width}, Part({0, plane.height}, slice, job.slices)});
}

}  // namespace gaussianpsf
