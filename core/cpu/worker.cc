#include "core/cpu/worker.h"

#include <algorithm>
#include <cstring>
#include <span>

#include "core/cpu/patches.h"
#include "core/cpu/tile_filter.h"
#include "core/cpu/uniformity.h"

namespace gaussianpsf {
namespace {

// Whether a pass writes every sample of the layer.
bool IsWritten(const Job& job, int layer) {
  return job.areas.whole && std::ranges::any_of(job.plan.passes, [&](const Pass& pass) {
           return std::ranges::count(pass.layers, layer) > 0;
         });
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
    if (!CheckGuess(job, index, {{0, plane.width}, {y, y + 1}})) return;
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
        BestShuffles().copy_bits(plane.in.At(y), plane.out.At(y), layer.packing.mask(),
                                 plane.width * layer.interleave());
      }
    }
  }
}

// That pass takes whole rows of whole pairs.
bool MayJoinPacked422(const Job& job) {
  const Plane& chroma = job.planes[0];
  const Plane& luma = job.planes[1];
  return job.plan.packed_422 && job.areas.whole && job.areas.partial.empty() &&
         luma.width == 2 * chroma.width && luma.in.data == chroma.in.data &&
         luma.out.data == chroma.out.data;
}

}  // namespace

void Worker::Paint(const Regions& regions, Span rows, Coverage& coverage) {
  for (int y = rows.begin; y < rows.end; ++y) coverage.Clear(y);
  boxes_.Paint(regions, rows, coverage);
  for (const Mask& mask : regions.masks) masks_.Paint(mask, rows, coverage);
}

void Worker::Run(const Job& job, int slice) {
  arena_.Forget();
  CopyUnwritten(job, slice);
  for (const Pass& pass :
       MayJoinPacked422(job) ? std::span(&*job.plan.packed_422, 1) : job.plan.passes) {
    const Plane& plane = job.planes[pass.layers.front()];
    const Rect band{{0, plane.width}, Part({0, plane.height}, slice, job.slices)};
    const auto filter = [&](const std::vector<Rect>& areas, bool blended) {
      for (const Rect& pixels : areas) {
        const Rect samples =
            ToSamples(pixels, pass.program.context.layer, plane, job.coverage.scan);
        const Rect area = Intersect(samples, band);
        pass.varies ? FilterPatches(job, pass, area) : FilterArea(job, pass, blended, area);
      }
    };
    if (pass.zone != Zone::kPartial) filter(job.areas.interior, false);
    if (pass.zone != Zone::kInterior) filter(job.areas.partial, true);
  }
}

void Worker::FilterPatches(const Job& job, const Pass& pass, Rect area) {
  Patches patches(job.coverage, pass.program.context.layer, area);
  for (Rect patch = patches.Next(); !patch.empty(); patch = patches.Next()) {
    FilterArea(job, pass, true, patch);
  }
}

void Worker::FilterArea(const Job& job, const Pass& pass, bool blended, Rect area) {
  if (area.empty()) return;
  // Tiles of one width, in whole cache lines of any sample type.
  const int tiles = CeilDiv(area.x.size(), pass.program.tile_width);
  const int width = static_cast<int>(WholeCacheLines(CeilDiv(area.x.size(), tiles)));
  for (int x = area.x.begin; x < area.x.end; x += width) {
    FilterTile(job, pass, blended, {Intersect({x, x + width}, area.x), area.y}, arena_);
    arena_.TakeBack();
  }
}

}  // namespace gaussianpsf
