// The stages for any type of sample: weighted sums, and those that feed them.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/model/border.h"
#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

template <class Pointers, class Byte>
Pointers Separate(View<Byte> lines, int count) {
  Pointers pointers = {};
  for (int line = 0; line < count; ++line) pointers[line] = lines.At(line);
  return pointers;
}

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

// Picks, splits or merges.
class ShuffleStage final : public RowStage<ShuffleStage> {
 public:
  ShuffleStage(const Site& site, const Task& task)
      : task_(task), kernels_(site.kernels), shift_(site.plan.layer.packing.shift) {}

  void MakeRow(int y, Lines out) {
    const Step& step = task_.step;
    const std::byte* in = task_.in.Row(y) + task_.in.Offset(task_.area.x.begin);
    const int count = task_.area.x.size();
    if (step.kind == Step::Kind::kPick) {
      kernels_.pick_bytes(in, shift_, 2 * task_.in.stride(), out.data, count * step.interleave);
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
  int shift_;
};

class VerticalStage final : public RowStage<VerticalStage> {
 public:
  VerticalStage(const Site& site, const Task& task)
      : in_(task.in),
        offset_(in_.Offset(task.area.x.begin)),
        lines_(task.step.lines),
        down_(task.step.filter.down),
        log2_up_(std::countr_zero(task.step.filter.phases.size())) {
    Phase* phase = phases_.data();
    for (const Taps& taps : task.step.filter.phases) {
      *phase++ = {taps.inputs(), {site, task, taps, task.area.x.size(), down_ * in_.stride()}};
    }
  }

  void MakeRow(int y, Lines out) {
    const int block = y >> log2_up_;
    auto& [inputs, sum] = phases_[y - (block << log2_up_)];
    const std::byte* const* window =
        in_.Window({block * down_ + inputs.begin, block * down_ + inputs.end});
    for (int line = 0; line < lines_; ++line) {
      sum.Run(window, offset_ + line * in_.line_bytes(), out.At(line));
    }
  }

 private:
  struct Phase {
    Span inputs;
    WeightedSum sum;
  };

  Rows& in_;
  std::ptrdiff_t offset_;
  int lines_;
  int down_;
  int log2_up_;
  std::array<Phase, kMaxFactor> phases_;
};

Arc ArcOf(const Site& site, const Task& task, int pixels) {
  const Resampling& filter = task.step.filter;
  Arc arc{SumOf(site, task, filter.phases.front(), pixels)};
  for (int p = 0; p < filter.up() / 2; ++p) {
    const Taps& taps = filter.phases[p];
    const int before = taps.q15.front();
    const int after = taps.size() == 3 ? taps.q15.back() : 0;
    arc.bends[p] = static_cast<std::int16_t>(before + after);
    arc.slopes[p] = static_cast<std::int16_t>((before - after) / 2);
  }
  return arc;
}

// A vertical expansion that makes a whole block of rows at once.
class ArcStage final : public Stage {
 public:
  ArcStage(const Site& site, const Task& task)
      : in_(task.in),
        offset_(in_.Offset(task.area.x.begin)),
        lines_(task.step.lines),
        up_(task.step.filter.up()),
        kernel_(site.kernels.arc(up_, task.out)),
        arc_(ArcOf(site, task, task.area.x.size())),
        unwanted_(site.arena.Take(std::ptrdiff_t{arc_.sum.count} * SizeOf(task.out))) {}

  void Make(Span rows, Destination out) override {
    const Span blocks = Blocks(rows, up_);
    for (int block = blocks.begin; block < blocks.end; ++block) {
      arc_.sum.rows = in_.Window({block - 1, block + 2});
      for (int line = 0; line < lines_; ++line) {
        for (int p = 0, y = block * up_; p < up_; ++p, ++y) {
          const bool wanted = y >= rows.begin && y < rows.end;
          arc_.out[p] = wanted ? out.rows[y - rows.begin] + line * out.line_bytes : unwanted_;
        }
        arc_.sum.offset = offset_ + line * in_.line_bytes();
        kernel_(arc_);
      }
    }
  }

 private:
  Rows& in_;
  std::ptrdiff_t offset_;
  int lines_;
  int up_;
  ArcKernel kernel_;
  Arc arc_;
  std::byte* unwanted_;  // For the rows of a block that are not asked for.
};

// A sum of one row at several offsets. Resampling works on every n-th pixel: on n lines, which are
// split from the row or merged to one.
class HorizontalStage final : public RowStage<HorizontalStage> {
 public:
  HorizontalStage(const Site& site, const Task& task)
      : kernels_(site.kernels),
        in_(task.in),
        lines_(task.step.lines),
        down_(task.step.filter.down),
        up_(task.step.filter.up()) {
    const Span inputs = task.step.filter.Inputs(task.area.x);
    const int ways = down_ * up_;
    start_ = in_.Offset(inputs.begin);
    pixel_bytes_ = down_ > 1 ? in_.pixel_bytes() : task.step.interleave * SizeOf(task.out);
    blocks_ = (down_ > 1 ? inputs : task.area.x).size() / ways;
    if (ways > 1) {
      const std::ptrdiff_t bytes = WholeCacheLines(std::ptrdiff_t{pixel_bytes_} * blocks_);
      ways_ = Separate<LinePointers>(Lines{site.arena.Take(bytes * ways), bytes}, ways);
    }
    if (task.step.arc) {
      for (int j = 0; j < 3; ++j) three_[j] = in_.first_slot() + in_.Offset(inputs.begin + j);
      arc_ = ArcOf(site, task, blocks_);
      arc_.sum.rows = three_.data();
      std::ranges::copy(ways_, arc_.out.begin());
      arc_kernel_ = kernels_.arc(up_, task.out);
      return;
    }
    Phase* phase = phases_.data();
    for (const Taps& taps : task.step.filter.phases) {
      const std::span starts = site.arena.Array<const std::byte*>(taps.size());
      for (int j = 0; j < taps.size(); ++j) {
        starts[j] = down_ > 1
                        ? ways_[j % ways] + std::ptrdiff_t{pixel_bytes_} * (j / ways)
                        : in_.first_slot() + in_.Offset(task.area.x.begin / ways + taps.first + j);
      }
      *phase++ = {starts.data(), {site, task, taps, task.area.x.size() / up_}};
    }
  }

  void MakeRow(int y, Lines out) {
    const std::byte* in = in_.Row(y);
    for (int line = 0; line < lines_; ++line) {
      std::ptrdiff_t offset = in - in_.first_slot() + line * in_.line_bytes();
      if (down_ > 1) {
        kernels_.split(in_.first_slot() + start_ + std::exchange(offset, 0), ways_, down_,
                       pixel_bytes_, blocks_);
      }
      SumPhases(offset, out.At(line));
      if (up_ > 1) {
        kernels_.merge({ways_[0], ways_[1], ways_[2], ways_[3]}, out.At(line), up_, pixel_bytes_,
                       blocks_);
      }
    }
  }

 private:
  struct Phase {
    const std::byte* const* starts = nullptr;  // Of each tap's samples.
    WeightedSum sum;
  };

  void SumPhases(std::ptrdiff_t offset, std::byte* out) {
    if (arc_kernel_ != nullptr) {
      arc_.sum.offset = offset;
      return arc_kernel_(arc_);
    }
    for (int p = 0; p < up_; ++p)
      phases_[p].sum.Run(phases_[p].starts, offset, up_ > 1 ? ways_[p] : out);
  }

  const RowKernels& kernels_;
  Rows& in_;
  int lines_;
  int down_;
  int up_;
  std::ptrdiff_t start_;
  int pixel_bytes_;
  int blocks_;
  LinePointers ways_ = {};
  std::array<Phase, kMaxChannels> phases_;
  // In their place, for an arc.
  ArcKernel arc_kernel_ = nullptr;
  Arc arc_ = {};
  std::array<const std::byte*, 3> three_ = {};
};

}  // namespace

Stage& NewDecode(const Site& site, const Task& task, Decoder& decoder) {
  return site.arena.New<DecodeStage>(site, task, decoder);
}

Stage& NewShuffle(const Site& site, const Task& task) {
  return site.arena.New<ShuffleStage>(site, task);
}

Stage& NewVertical(const Site& site, const Task& task) {
  if (task.step.arc) return site.arena.New<ArcStage>(site, task);
  return site.arena.New<VerticalStage>(site, task);
}

Stage& NewHorizontal(const Site& site, const Task& task) {
  return site.arena.New<HorizontalStage>(site, task);
}

}  // namespace gaussianpsf
