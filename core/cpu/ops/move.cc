#include "core/cpu/ops/move.h"

#include <cstring>

namespace gaussianpsf {
namespace {

template <void (*kMove)(const TileSetup&, const Task&, int y, Lines out)>
class Mover final : public RowStage<Mover<kMove>> {
 public:
  Mover(const TileSetup& tile, const Task& task) : tile_(tile), task_(task) {}

  void MakeRow(int y, Lines out) { kMove(tile_, task_, y, out); }

 private:
  const TileSetup& tile_;
  Task task_;
};

const std::byte* RowOf(const Task& task, int y) {
  return task.in().Row(y) + task.in().Offset(task.area.x.begin);
}

void DecodeRow(const TileSetup& tile, const Task& task, int y, Lines out) {
  const int source = RunAt(tile.context.borders.y, y, tile.plane.height).source;
  if (source != Run::kBlank) return tile.coder->Decode(source, task.area.x, out);
  const std::size_t bytes = std::size_t{1} * task.area.x.size() * task.out.pixel_bytes();
  for (int line = 0; line < task.out.lines; ++line) std::memset(out.At(line), 0, bytes);
}

void UnpackRow(const TileSetup& tile, const Task& task, int y, Lines out) {
  const Packing& packing = tile.context.layer.packing;
  const std::byte* in = RowOf(task, y);
  const std::ptrdiff_t ahead = 2 * task.in().stride();
  const int count = task.area.x.size() * task.out.interleave;
  if (packing.shared) return BestShuffles().pick(in, packing.shift > 0, ahead, out.data, count);
  Prefetch(in, ahead, count);
  std::memcpy(out.data, in, count);
}

void SplitRow(const TileSetup& /*tile*/, const Task& task, int y, Lines out) {
  const int ways = task.out.lines;
  BestShuffles().split(RowOf(task, y), Separate<LinePointers>(out, ways), ways,
                       SizeOf(task.out.sample), task.area.x.size());
}

void MergeRow(const TileSetup& /*tile*/, const Task& task, int y, Lines out) {
  const int ways = task.out.interleave;
  const View<const std::byte> lines{RowOf(task, y), task.in().line_bytes()};
  BestShuffles().merge(Separate<ConstLinePointers>(lines, ways), out.data, ways,
                       SizeOf(task.out.sample), task.area.x.size());
}

template <auto kMove>
OperationPtr NewMover() {
  return std::make_shared<SimpleOperation<Mover<kMove>>>(Operation::Traits{.by_column = true});
}

}  // namespace

OperationPtr NewDecode() { return NewMover<DecodeRow>(); }
OperationPtr NewUnpack() { return NewMover<UnpackRow>(); }
OperationPtr NewSplit() { return NewMover<SplitRow>(); }
OperationPtr NewMerge() { return NewMover<MergeRow>(); }

}  // namespace gaussianpsf
