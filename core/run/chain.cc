#include "core/run/chain.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "core/model/border.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

// Calls visit(x, run) for the runs that tile `columns`.
template <class Visit>
void ForEachRun(Border border, Span columns, int width, const Visit& visit) {
  for (int x = columns.begin; x < columns.end;) {
    Run run = RunAt(border, x, width);
    run.length = std::min(run.length, columns.end - x);
    visit(x, run);
    x += run.length;
  }
}

// Writes a code as a sample of any type.
void StoreCode(int code, Sample sample, const Packing& packing, std::byte* out) {
  const auto store = [out](auto value) { std::memcpy(out, &value, sizeof value); };
  switch (sample) {
    case Sample::kByte:
      return store(static_cast<std::uint8_t>(code));
    case Sample::kWord:
      return store(static_cast<std::uint16_t>(code << packing.shift));
    case Sample::kFixed:
      return store(
          static_cast<std::int16_t>((code << FixedBits(packing.bits)) - FixedBias(packing.bits)));
    case Sample::kFloat:
      return store(static_cast<float>(code));
    case Sample::kDouble:
      return store(static_cast<double>(code));
  }
}

template <class Pointers>
Pointers Separate(Lines lines, int count) {
  Pointers pointers = {};
  for (int line = 0; line < count; ++line) pointers[line] = lines.At(line);
  return pointers;
}

}  // namespace

void Chain::Start(const ChainPlan& plan, const RowKernels& kernels, const Plane& plane,
                  Decoder& decoder, Rect area, Sample written) {
  plan_ = &plan;
  kernels_ = &kernels;
  decoder_ = &decoder;
  plane_ = plane;
  last_ = static_cast<int>(plan.steps.size()) - 1;
  if (stages_.size() < plan.steps.size()) stages_.resize(plan.steps.size());

  // From the output back to the source, each step says what it needs of the one before.
  Span columns = area.x;
  int first_row = area.y.begin;
  int slots = 1;
  for (int index = last_; index >= 0; --index) {
    const Step& step = plan.steps[index];
    Stage& stage = stages_[index];
    stage.step = &step;
    stage.wanted = columns;
    stage.made = ColumnsToMake(step, columns);
    stage.next_row = first_row;
    stage.slots = slots;
    Allocate(stage);

    columns = step.kind == Kind::kHorizontal ? step.filter.Inputs(stage.made) : stage.made;
    slots = 1;
    if (step.kind == Kind::kVertical) {
      first_row = step.filter.Inputs({first_row, first_row + 1}).begin;
      for (const Taps& taps : step.filter.phases) slots = std::max(slots, taps.size());
      stage.inputs.resize(slots);
    }
  }
  border_.clear();
  for (int index = 0; index <= last_; ++index) {
    Stage& stage = stages_[index];
    if (stage.step->kind == Kind::kHorizontal) ConnectHorizontal(stage, stages_[index - 1]);
    if (stage.step->filters()) PrepareSums(stage, index == last_ ? written : stage.step->out);
    if (stage.step->bordered) {
      PrepareBorder(stage, {stage.wanted.begin, std::min(stage.wanted.end, 0)});
      PrepareBorder(stage, {std::max(stage.wanted.begin, plane.width), stage.wanted.end});
    }
  }

  plane_.in.data += plan.layer.Bytes(columns.begin);
  if (plan.border == Border::kBlack) {
    std::byte* row = black_memory_.Reserve(plan.layer.Bytes(columns.size()));
    FillBlack(plan.layer, {row, 0}, {{0, columns.size()}, {0, 1}});
    black_row_ = row;
  }
}

Lines Chain::Read(int y) {
  stages_[last_].next_row = y;
  return Pull(last_, y);
}

std::ptrdiff_t Chain::scratch_bytes() const {
  std::ptrdiff_t bytes = black_memory_.size();
  for (const Stage& stage : stages_) bytes += stage.memory.size() + stage.phase_memory.size();
  return bytes;
}

Span Chain::ColumnsToMake(const Step& step, Span wanted) const {
  if (step.bordered) {
    // The columns that the wanted ones show; at least one, even if all are black.
    const int nearest = std::clamp(wanted.begin, 0, plane_.width - 1);
    Span shown{nearest, nearest + 1};
    ForEachRun(plan_->border, wanted, plane_.width, [&](int /*x*/, Run run) {
      if (run.source == Run::kBlank) return;
      const int other = run.source + run.step * (run.length - 1);
      shown = Hull(shown, {std::min(run.source, other), std::max(run.source, other) + 1});
    });
    // Whole cache lines of the picture, so that tiles keep its alignment.
    const auto line = static_cast<int>(kCacheLine / std::gcd(kCacheLine, plan_->layer.Bytes(1)));
    const Span lines = Blocks(shown, line);
    return {lines.begin * line, std::min(lines.end * line, plane_.width)};
  }
  if (step.kind != Kind::kHorizontal) return wanted;
  const int up = step.filter.up();
  const Span blocks = Blocks(wanted, up);
  return {blocks.begin * up, blocks.end * up};
}

void Chain::Allocate(Stage& stage) {
  const Step& step = *stage.step;
  const Span stored = Hull(stage.wanted, stage.made);
  // The columns that are made start on a cache line.
  const std::ptrdiff_t left = WholeCacheLines(step.Bytes(stage.made.begin - stored.begin));
  stage.line_bytes = OddCacheLines(left + step.Bytes(stored.end - stage.made.begin));
  stage.row_bytes = OddCacheLines(stage.line_bytes * step.lines);
  stage.pixel_bytes = static_cast<int>(step.Bytes(1));
  // A horizontal sum may read a cache line beyond either end.
  stage.ring =
      stage.memory.Reserve(stage.row_bytes * stage.slots + 2 * kCacheLine) + kCacheLine + left;
  stage.newest_slot = stage.slots - 1;
}

// The stage before keeps a single row, so a horizontal stage's taps always point to the same place.
void Chain::ConnectHorizontal(Stage& stage, const Stage& before) {
  const Resampling& filter = stage.step->filter;
  const int ways = std::max(filter.down, filter.up());
  if (ways > 1) {
    const Stage& phased = filter.down > 1 ? before : stage;
    const Span columns = filter.down > 1 ? before.wanted : stage.made;
    const std::ptrdiff_t bytes = WholeCacheLines(phased.step->Bytes(columns.size() / ways));
    stage.phase_lines =
        Separate<LinePointers>({stage.phase_memory.Reserve(bytes * ways), bytes}, ways);
  }
  stage.inputs.clear();
  for (const Taps& taps : filter.phases) {
    for (int j = 0; j < taps.size(); ++j) {
      stage.inputs.push_back(filter.down > 1
                                 ? stage.phase_lines[j % ways] + before.step->Bytes(j / ways)
                                 : before.Slot(0, stage.made.begin / ways + taps.first + j).data);
    }
  }
}

void Chain::PrepareSums(Stage& stage, Sample out) const {
  const Step& step = *stage.step;
  const Resampling& filter = step.filter;
  const bool horizontal = step.kind == Kind::kHorizontal;
  stage.log2_up = std::countr_zero(filter.phases.size());
  Sum sum{.rows = stage.inputs.data(),
          .count = stage.made.size() / (horizontal ? filter.up() : 1) * step.interleave,
          .packing = plan_->layer.packing,
          .ties_to_even = plan_->ties_to_even,
          .next_in = horizontal ? 0 : filter.down * plane_.in.stride,
          .next_out = plane_.out.stride};
  const SumType type{step.in,
                     step.lane,
                     out,
                     plan_->fused,
                     horizontal && filter.down == 1 ? step.interleave * SizeOf(step.in) : 0,
                     plan_->layer.packing};
  for (int phase = 0; phase < filter.up(); ++phase) {
    const Taps& taps = filter.phases[phase];
    sum.taps = &taps;
    stage.phases[phase] = {kernels_->sum(type, taps), sum, taps.first, taps.size()};
    if (horizontal) sum.rows += taps.size();
  }
}

// A bordered stage keeps a single row, so black is written once, and the rest is listed for Pull.
void Chain::PrepareBorder(const Stage& stage, Span columns) {
  const Step& step = *stage.step;
  const bool decoded = plan_->steps.front().kind == Kind::kDecode;
  ForEachRun(plan_->border, columns, plane_.width, [&](int x, Run run) {
    for (int line = 0; line < step.lines; ++line) {
      std::byte* to = stage.Slot(0, x).At(line);
      if (run.source != Run::kBlank) {
        border_.push_back({stage.Slot(0, run.source).At(line), to, run.step, run.length});
        continue;
      }
      for (int i = 0; i < run.length * step.interleave; ++i, to += SizeOf(step.out)) {
        // Decoded lines have had their zero taken off.
        const int black = decoded ? 0 : plan_->layer.channels[line + i % step.interleave].zero;
        StoreCode(black, step.out, plan_->layer.packing, to);
      }
    }
  });
}

Lines Chain::Pull(int index, int y) {
  Stage& stage = stages_[index];
  for (; stage.next_row <= y; ++stage.next_row) {
    if (++stage.newest_slot == stage.slots) stage.newest_slot = 0;
    Make(index, stage.next_row, stage.Slot(stage.newest_slot, stage.made.begin));
    if (!stage.step->bordered) continue;
    for (const BorderCopy& copy : border_) {
      kernels_->copy_run(copy.from, copy.to, copy.step, stage.pixel_bytes, copy.length);
    }
  }
  return stage.Slot(stage.newest_slot, stage.wanted.begin);
}

const std::byte* Chain::SourceRow(int y) const {
  const int source = RunAt(plan_->border, y, plane_.height).source;
  return source == Run::kBlank ? black_row_ : plane_.in.At(source);
}

void Chain::Make(int index, int y, Lines out) {
  const Stage& stage = stages_[index];
  const Step& step = *stage.step;
  switch (step.kind) {
    case Kind::kDecode:
      return MakeDecoded(stage, y, out);
    case Kind::kSplit:
      return kernels_->split(index == 0 ? SourceRow(y) : Pull(index - 1, y).data,
                             Separate<LinePointers>(out, step.lines), step.lines, SizeOf(step.out),
                             stage.made.size());
    case Kind::kMerge:
      return kernels_->merge(Separate<ConstLinePointers>(Pull(index - 1, y), step.interleave),
                             out.data, step.interleave, SizeOf(step.out), stage.made.size());
    case Kind::kVertical:
      return MakeVertical(index, y, out);
    case Kind::kHorizontal:
      return MakeHorizontal(index, y, out);
  }
}

void Chain::MakeDecoded(const Stage& stage, int y, Lines out) {
  const int source = RunAt(plan_->border, y, plane_.height).source;
  if (source != Run::kBlank) return decoder_->Decode(source, stage.made, out);
  for (int line = 0; line < stage.step->lines; ++line) {
    std::memset(out.At(line), 0, stage.step->Bytes(stage.made.size()));
  }
}

void Chain::MakeVertical(int index, int y, Lines out) {
  Stage& stage = stages_[index];
  const int block = y >> stage.log2_up;
  Phase& phase = stage.phases[y - (block << stage.log2_up)];
  const int top = block * stage.step->filter.down + phase.first;
  const int size = phase.size;
  const std::byte** inputs = stage.inputs.data();

  std::ptrdiff_t line_bytes = 0;
  if (index > 0) {
    const Stage& before = stages_[index - 1];
    line_bytes = Pull(index - 1, top + size - 1).stride;
    const Lines ring{before.Slot(0, before.wanted.begin).data, before.row_bytes};
    for (int j = size - 1, slot = before.newest_slot, slots = before.slots; j >= 0; --j) {
      inputs[j] = ring.At(slot);
      if (--slot < 0) slot += slots;
    }
  } else if (top >= 0 && top + size <= plane_.height) {
    const View<const std::byte> window{plane_.in.At(top), plane_.in.stride};
    for (int j = 0; j < size; ++j) inputs[j] = window.At(j);
  } else {
    for (int j = 0; j < size; ++j) inputs[j] = SourceRow(top + j);
  }
  for (int line = 0; line < stage.step->lines; ++line) phase.Run(line * line_bytes, out.At(line));
}

void Chain::MakeHorizontal(int index, int y, Lines out) {
  Stage& stage = stages_[index];
  const Stage& before = stages_[index - 1];
  const int down = stage.step->filter.down;
  const int up = 1 << stage.log2_up;
  const LinePointers& phases = stage.phase_lines;
  const Lines in = Pull(index - 1, y);
  for (int line = 0; line < stage.step->lines; ++line) {
    if (down > 1) {
      kernels_->split(in.At(line), phases, down, before.pixel_bytes, before.wanted.size() / down);
      stage.phases[0].Run(0, out.At(line));
    } else if (up > 1) {
      for (int phase = 0; phase < up; ++phase) {
        stage.phases[phase].Run(line * in.stride, phases[phase]);
      }
      kernels_->merge({phases[0], phases[1], phases[2], phases[3]}, out.At(line), up,
                      stage.pixel_bytes, stage.made.size() >> stage.log2_up);
    } else {
      stage.phases[0].Run(line * in.stride, out.At(line));
    }
  }
}

}  // namespace gaussianpsf
