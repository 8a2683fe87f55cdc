// The stages that move samples, and filter nothing.
#include <cstring>

#include "core/model/border.h"
#include "core/run/rows.h"

namespace gaussianpsf {
namespace {

class DecodeStage final : public RowStage<DecodeStage> {
 public:
  DecodeStage(const Site& site, const Task& task, Decoder& decoder)
      : task_(task), decoder_(decoder), border_(site.plan.border), height_(site.plane.height) {}

  void MakeRow(int y, Lines out) {
    const int source = RunAt(border_, y, height_).source;
    if (source != Run::kBlank) return decoder_.Decode(source, task_.area.x, out);
    const std::size_t bytes = std::size_t{1} * task_.area.x.size() * SizeOf(task_.out);
    for (int line = 0; line < task_.step.lines; ++line) std::memset(out.At(line), 0, bytes);
  }

 private:
  Task task_;
  Decoder& decoder_;
  Border border_;
  int height_;
};

// From woven rows of fixed point, whose pixels have one sample of each layer.
class UnweaveStage final : public RowStage<UnweaveStage> {
 public:
  UnweaveStage(const Site& site, const Task& task)
      : in_(task.in),
        pick_(site.kernels.pick_fixed),
        odd_(site.plan.layer.packing.shift > 0),
        offset_(in_.Offset(task.area.x.begin * task.step.interleave)),
        count_(task.area.x.size() * task.step.interleave) {}

  void MakeRow(int y, Lines out) { pick_(in_.Row(y) + offset_, odd_, out.data, count_); }

 private:
  Rows& in_;
  decltype(RowKernels::pick_fixed) pick_;
  bool odd_;
  std::ptrdiff_t offset_;
  int count_;
};

// Picks, splits or merges.
class ShuffleStage final : public RowStage<ShuffleStage> {
 public:
  ShuffleStage(const Site& site, const Task& task)
      : task_(task), kernels_(site.kernels), packing_(site.plan.layer.packing) {}

  void MakeRow(int y, Lines out) {
    const Step& step = task_.step;
    const std::byte* in = task_.in.Row(y) + task_.in.Offset(task_.area.x.begin);
    const int count = task_.area.x.size();
    if (step.kind == Step::Kind::kPick && packing_.word_bytes == 1) {
      Prefetch(in, 2 * task_.in.stride(), std::ptrdiff_t{count} * step.interleave);
      std::memcpy(out.data, in, std::size_t{1} * count * step.interleave);
    } else if (step.kind == Step::Kind::kPick) {
      kernels_.pick_bytes(in, packing_.shift, 2 * task_.in.stride(), out.data,
                          count * step.interleave);
    } else if (step.kind == Step::Kind::kSplit) {
      kernels_.split(in, Separate<LinePointers>(out, step.lines), step.lines, SizeOf(step.out),
                     count);
    } else {
      const View<const std::byte> lines{in, task_.in.line_bytes()};
      kernels_.merge(Separate<ConstLinePointers>(lines, step.interleave), out.data, step.interleave,
                     SizeOf(step.out), count);
    }
  }

 private:
  Task task_;
  const RowKernels& kernels_;
  Packing packing_;
};

}  // namespace

Stage& NewDecode(const Site& site, const Task& task, Decoder& decoder) {
  return site.arena.New<DecodeStage>(site, task, decoder);
}

Stage& NewShuffle(const Site& site, const Task& task) {
  if (task.step.kind == Step::Kind::kPick && task.out == Sample::kFixed) {
    return site.arena.New<UnweaveStage>(site, task);
  }
  return site.arena.New<ShuffleStage>(site, task);
}

}  // namespace gaussianpsf
