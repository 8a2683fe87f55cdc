#include "core/cpu/tile_filter.h"

#include <algorithm>
#include <utility>

#include "core/cpu/evaluator.h"
#include "core/cpu/uniformity.h"

namespace gaussianpsf {
namespace {

// Whether a varying blur must be kept from the samples whose σ is 0. It gives plain bytes back as
// they were, so for those that pays only if they are all.
bool KeepsSharp(const Job& job, const Pass& pass, Rect area) {
  if (!pass.sharp_shade) return false;
  const Context& context = pass.program.context;
  const Span shades = job.coverage.Shades(context.layer, area);
  const Span sharp{*pass.sharp_shade, *pass.sharp_shade + 1};
  const bool plain_bytes = context.layer.packing.bits == 8 && !context.coding;
  return plain_bytes ? shades == sharp : !Intersect(shades, sharp).empty();
}

// A tile ends in one of three ways: the program writes it, or its result is blended, or encoded.
class TileFilter {
 public:
  TileFilter(const Job& job, const Pass& pass, bool blended, Rect area, Arena& arena)
      : job_(job),
        pass_(pass),
        plane_(job.planes[pass.layers.front()]),
        reads_coverage_(pass.varies ? KeepsSharp(job, pass, area) : blended),
        area_(area),
        arena_(arena),
        coverage_(TileOf(pass.program).NewCoverageReader()) {}

  void Write() {
    Evaluator blur(pass_.program, TileOf(pass_.program), area_, true);
    for (int y = area_.y.begin; y < area_.y.end;) {
      y += blur.Write(y);
      if (!GuessHolds(y)) return;
    }
  }

  void BlendRows() {
    const Program& program = pass_.program;
    const Layer& layer = program.context.layer;
    const std::ptrdiff_t left = layer.Bytes(area_.x.begin);
    Evaluator blur(program, TileOf(program), area_, false);
    ForEachCoveredRow([&](int y, Extent extent) {
      Blend({&pass_.blend, plane_.in.At(y, left), blur.Read(y).data, program.precision(),
             extent == Extent::kAll ? nullptr : coverage_.Samples(), plane_.out.At(y, left),
             area_.x.size() * layer.interleave(), layer.packing, program.context.ties_to_even,
             plane_.in.stride, plane_.out.stride});
    });
  }

  void Encode() {
    const Program& program = pass_.precise && job_.precise ? *pass_.precise : pass_.program;
    const std::span too_low =
        arena_.Array<Span>(pass_.precise && !job_.precise ? area_.y.size() : 0);
    Rect around;
    Evaluator blur(program, TileOf(program), area_, false);
    ForEachCoveredRow([&](int y, Extent extent) {
      const Span columns =
          blur.coder().Encode(y, area_.x, blur.Read(y), coverage_.columns(), extent);
      if (columns.empty()) return;
      too_low[y - area_.y.begin] = columns;
      around = Hull(around, {columns, {y, y + 1}});
    });
    if (!around.empty()) EncodeAgain(around, too_low);
  }

 private:
  [[nodiscard]] TileSetup TileOf(const Program& program) const {
    return {program.context, job_.planes, plane_, job_.coverage, arena_};
  }

  // The program reads ahead of the rows that it has made. Its latest are still in the cache.
  bool GuessHolds(int made) {
    const int end = std::min(made + pass_.program.reach.y * 3 / 4, area_.y.end);
    return CheckGuess(job_, pass_.layers.front(), {area_.x, {std::exchange(unchecked_, end), end}});
  }

  // How much of the result each sample of the row takes.
  Extent ReadCoverage(int y) {
    if (!reads_coverage_) return Extent::kAll;
    const Extent extent = coverage_.Read(y, area_.x);
    return pass_.sharp_shade ? coverage_.CoverAllBut(*pass_.sharp_shade) : extent;
  }

  // Calls make(y, extent), and copies the rows that have no coverage.
  template <class Make>
  void ForEachCoveredRow(const Make& make) {
    for (int y = area_.y.begin; y < area_.y.end; ++y) {
      const Extent extent = ReadCoverage(y);
      extent == Extent::kNone ? CopyRow(y) : make(y, extent);
      if (!GuessHolds(y + 1)) return;
    }
  }

  void CopyRow(int y) const {
    for (const int index : pass_.layers) {
      const Layer& layer = job_.layout.layers[index];
      const Plane& plane = job_.planes[index];
      const std::ptrdiff_t left = layer.Bytes(area_.x.begin);
      CopySamples(layer, plane.in.At(y, left), plane.out.At(y, left), area_.x.size());
    }
  }

  // Writes each row's columns of low weight again, and no others, so that slices cannot change a
  // byte.
  void EncodeAgain(Rect around, std::span<const Span> too_low) {
    const Program& program = pass_.precise.value();
    Evaluator blur(program, TileOf(program), around, false);
    for (int y = around.y.begin; y < around.y.end; ++y) {
      const Span columns = too_low[y - area_.y.begin];
      if (columns.empty()) continue;
      Lines blurred = blur.Read(y);
      blurred.data += std::ptrdiff_t{columns.begin - around.x.begin} * SizeOf(program.precision());
      coverage_.Read(y, columns);
      blur.coder().Encode(y, columns, blurred, coverage_.columns(), Extent::kSome);
    }
  }

  const Job& job_;
  const Pass& pass_;
  const Plane& plane_;
  bool reads_coverage_;
  Rect area_;
  Arena& arena_;
  CoverageReader coverage_;
  int unchecked_ = area_.y.begin;
};

}  // namespace

void FilterTile(const Job& job, const Pass& pass, bool blended, Rect tile, Arena& arena) {
  TileFilter filter(job, pass, blended, tile, arena);
  if (pass.program.coder) return filter.Encode();
  blended || !pass.blend.plain ? filter.BlendRows() : filter.Write();
}

}  // namespace gaussianpsf
