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

// Copies a layer's samples: all of a row's, or every other one where two layers share it.
class PickStage final : public RowStage<PickStage> {
 public:
  PickStage(const Site& site, const Task& task)
      : in_(task.in), count_(task.area.x.size() * task.step.interleave) {
    const Packing& packing = site.plan.layer.packing;
    if (packing.shared) pick_ = site.kernels.pick(task.out, packing.shift > 0);
    const int pixel_bytes = (packing.shared ? 2 : 1) * task.step.interleave * SizeOf(task.out);
    offset_ = in_.Offset(0) + std::ptrdiff_t{pixel_bytes} * task.area.x.begin;
  }

  void MakeRow(int y, Lines out) {
    const std::byte* in = in_.Row(y) + offset_;
    if (pick_ != nullptr) return pick_(in, 2 * in_.stride(), out.data, count_);
    Prefetch(in, 2 * in_.stride(), count_);
    std::memcpy(out.data, in, count_);
  }

 private:
  Rows& in_;
  int count_;
  PickKernel pick_ = nullptr;
  std::ptrdiff_t offset_;
};

// Splits or merges.
class ShuffleStage final : public RowStage<ShuffleStage> {
 public:
  ShuffleStage(const Site& site, const Task& task) : task_(task), kernels_(site.kernels) {}

  void MakeRow(int y, Lines out) {
    const Step& step = task_.step;
    const std::byte* in = task_.in.Row(y) + task_.in.Offset(task_.area.x.begin);
    const int count = task_.area.x.size();
    if (step.kind == Step::Kind::kSplit) {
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
};

}  // namespace

Stage& NewDecode(const Site& site, const Task& task, Decoder& decoder) {
  return site.arena.New<DecodeStage>(site, task, decoder);
}

Stage& NewShuffle(const Site& site, const Task& task) {
  if (task.step.kind == Step::Kind::kPick) return site.arena.New<PickStage>(site, task);
  return site.arena.New<ShuffleStage>(site, task);
}

}  // namespace gaussianpsf
