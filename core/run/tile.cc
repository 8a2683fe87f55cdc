#include "core/run/tile.h"

#include <algorithm>
#include <utility>

#include "core/run/chain.h"
#include "core/run/mixer.h"
#include "core/run/uniformity.h"

namespace gaussianpsf {
namespace {

class Tile {
 public:
  Tile(const Job& job, const Pass& pass, bool blended, Rect area, Arena& arena)
      : job_(job),
        pass_(pass),
        plane_(job.planes[pass.layers.front()]),
        blended_(blended),
        area_(area),
        arena_(arena),
        coverage_(job.Reader(pass, arena)) {}

  void Write() {
    Chain chain(SiteOf(pass_.chain), nullptr, area_, pass_.chain.steps.back().out);
    for (int y = area_.y.begin; y < area_.y.end;) {
      y += chain.Write(y);
      if (!GuessHolds(y)) return;
    }
  }

  void Blend() {
    const Layer& layer = pass_.chain.layer;
    const Sample lane = pass_.chain.steps.back().lane;
    const std::ptrdiff_t left = layer.Bytes(area_.x.begin);
    Chain chain(SiteOf(pass_.chain), nullptr, area_, lane);
    ForEachCoveredRow([&](int y, Extent extent) {
      job_.kernels.blend({&pass_.tone, plane_.in.At(y, left), chain.Read(y).data, lane,
                          extent == Extent::kAll ? nullptr : coverage_.Samples(),
                          plane_.out.At(y, left), area_.x.size() * layer.interleave(),
                          layer.packing, pass_.chain.ties_to_even, plane_.in.stride,
                          plane_.out.stride});
    });
  }

  void Mix() {
    const ChainPlan& plan = pass_.precise && job_.precise ? *pass_.precise : pass_.chain;
    const bool may_be_faint = pass_.precise && !job_.precise;
    const std::span faint = arena_.Array<Span>(may_be_faint ? area_.y.size() : 0);
    Rect around_faint;
    Mixer mixer(job_, pass_, plan.steps.front().out, arena_);
    Chain chain(SiteOf(plan), &mixer, area_, plan.steps.back().out);
    ForEachCoveredRow([&](int y, Extent extent) {
      const Span columns = mixer.Encode(y, area_.x, chain.Read(y), coverage_.columns(), extent);
      if (columns.empty()) return;
      faint[y - area_.y.begin] = columns;
      around_faint = Hull(around_faint, {columns, {y, y + 1}});
    });
    if (!around_faint.empty()) MixAgain(around_faint, faint);
  }

 private:
  [[nodiscard]] Site SiteOf(const ChainPlan& plan) const {
    return {plan, job_.kernels, plane_, arena_};
  }

  // The chain reads ahead of the rows that it has made. Its latest are still in the cache.
  bool GuessHolds(int made) {
    const int end = std::min(made + pass_.chain.reach_y * 3 / 4, area_.y.end);
    return Holds(job_, pass_.layers.front(), {area_.x, {std::exchange(unchecked_, end), end}});
  }

  // Calls make(y, extent), and copies the rows that have no coverage.
  template <class Make>
  void ForEachCoveredRow(const Make& make) {
    for (int y = area_.y.begin; y < area_.y.end; ++y) {
      const Extent extent = blended_ ? coverage_.Read(y, area_.x) : Extent::kAll;
      extent == Extent::kNone ? CopyRow(y) : make(y, extent);
      if (!GuessHolds(y + 1)) return;
    }
  }

  void CopyRow(int y) const {
    for (const int index : pass_.layers) {
      const Layer& layer = job_.layout.layers[index];
      const Plane& plane = job_.planes[index];
      const std::ptrdiff_t left = layer.Bytes(area_.x.begin);
      CopySamples(job_.kernels, layer, plane.in.At(y, left), plane.out.At(y, left), area_.x.size());
    }
  }

  // Writes each row's faint columns again, and no others, so that slices cannot change a byte.
  void MixAgain(Rect around, std::span<const Span> faint) {
    const ChainPlan& plan = pass_.precise.value();
    const Sample lane = plan.steps.back().out;
    Mixer mixer(job_, pass_, lane, arena_);
    Chain chain(SiteOf(plan), &mixer, around, lane);
    for (int y = around.y.begin; y < around.y.end; ++y) {
      const Span columns = faint[y - area_.y.begin];
      if (columns.empty()) continue;
      Lines blurred = chain.Read(y);
      blurred.data += std::ptrdiff_t{columns.begin - around.x.begin} * SizeOf(lane);
      coverage_.Read(y, columns);
      mixer.Encode(y, columns, blurred, coverage_.columns(), Extent::kSome);
    }
  }

  const Job& job_;
  const Pass& pass_;
  const Plane& plane_;
  bool blended_;
  Rect area_;
  Arena& arena_;
  CoverageReader coverage_;
  int unchecked_ = area_.y.begin;
};

}  // namespace

void FilterTile(const Job& job, const Pass& pass, bool blended, Rect tile, Arena& arena) {
  Tile rows(job, pass, blended, tile, arena);
  if (pass.mix) return rows.Mix();
  blended || !pass.tone.plain ? rows.Blend() : rows.Write();
}

}  // namespace gaussianpsf
