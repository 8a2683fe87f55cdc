#include "core/chain.h"

#include <algorithm>
#include <cstring>

#include "core/border.h"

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
      return store(static_cast<std::int16_t>(code * kFixedOne - kFixedBias));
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
                  Decoder& decoder, Rect area) {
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
    stage.sum = step.filters() ? kernels.sum(step.in, step.lane, step.out) : nullptr;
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
  for (int index = 1; index <= last_; ++index) {
    Stage& stage = stages_[index];
    if (stage.step->kind == Kind::kHorizontal) ConnectHorizontal(stage, stages_[index - 1]);
  }

  plane_.in.data += plan.layer.Bytes(columns.begin);
  if (plan.border == Border::kBlack) {
    std::byte* row = black_memory_.Reserve(plan.layer.Bytes(columns.size()));
    FillBlack(plan.layer, {row, 0}, {{0, columns.size()}, {0, 1}});
    black_row_ = row;
  }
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
    return shown;
  }
  if (step.kind != Kind::kHorizontal) return wanted;
  const int up = step.filter.up();
  const Span blocks = Blocks(wanted, up);
  return {blocks.begin * up, blocks.end * up};
}

void Chain::Allocate(Stage& stage) {
  const Step& step = *stage.step;
  const Span stored = Hull(stage.wanted, stage.made);
  // Stores are the ones to align: horizontal loads come at every offset anyway.
  const std::ptrdiff_t left = WholeCacheLines(step.Bytes(stage.made.begin - stored.begin));
  stage.line_bytes = left + WholeCacheLines(step.Bytes(stored.end - stage.made.begin));
  stage.ring = stage.memory.Reserve(stage.line_bytes * step.lines * stage.slots) + left;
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
    stage.phases = Separate<LinePointers>({stage.phase_memory.Reserve(bytes * ways), bytes}, ways);
  }
  stage.inputs.clear();
  for (const Taps& taps : filter.phases) {
    for (int j = 0; j < taps.size(); ++j) {
      stage.inputs.push_back(filter.down > 1
                                 ? stage.phases[j % ways] + before.step->Bytes(j / ways)
                                 : before.Slot(0, stage.made.begin / ways + taps.first + j).data);
    }
  }
}

Lines Chain::Pull(int index, int y) {
  Stage& stage = stages_[index];
  for (; stage.next_row <= y; ++stage.next_row) {
    if (++stage.newest_slot == stage.slots) stage.newest_slot = 0;
    const Lines row = stage.Slot(stage.newest_slot, stage.made.begin);
    Make(index, stage.next_row, row);
    if (stage.step->bordered) {
      FillBorder(stage, {stage.wanted.begin, std::min(stage.wanted.end, 0)}, row);
      FillBorder(stage, {std::max(stage.wanted.begin, plane_.width), stage.wanted.end}, row);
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
  const Step& step = *stage.step;
  const int block = FloorDiv(y, step.filter.up());
  const Taps& taps = step.filter.phases[y - block * step.filter.up()];
  const int top = block * step.filter.down + taps.first;
  const int size = taps.size();

  std::ptrdiff_t line_bytes = 0;
  if (index == 0) {
    for (int j = 0; j < size; ++j) stage.inputs[j] = SourceRow(top + j);
  } else {
    const Stage& before = stages_[index - 1];
    line_bytes = Pull(index - 1, top + size - 1).stride;
    const std::byte* ring = before.Slot(0, before.wanted.begin).data;
    for (int j = size - 1, slot = before.newest_slot; j >= 0; --j) {
      stage.inputs[j] = ring + line_bytes * step.lines * slot;
      if (--slot < 0) slot = before.slots - 1;
    }
  }
  for (int line = 0; line < step.lines; ++line) {
    stage.sum({&taps, stage.inputs.data(), line * line_bytes, out.At(line),
               stage.made.size() * step.interleave, plan_->layer.packing});
  }
}

void Chain::MakeHorizontal(int index, int y, Lines out) {
  const Stage& stage = stages_[index];
  const Step& step = *stage.step;
  const int down = step.filter.down;
  const int up = step.filter.up();
  const int count = stage.made.size() / up * step.interleave;
  const Lines in = Pull(index - 1, y);
  for (int line = 0; line < step.lines; ++line) {
    if (down > 1) {
      const int groups = stages_[index - 1].wanted.size() / down;
      kernels_->split(in.At(line), stage.phases, down, SizeOf(step.in), groups);
    }
    const std::byte* const* inputs = stage.inputs.data();
    for (int phase = 0; phase < up; ++phase) {
      const Taps& taps = step.filter.phases[phase];
      stage.sum({&taps, inputs, down > 1 ? 0 : line * in.stride,
                 up > 1 ? stage.phases[phase] : out.At(line), count, plan_->layer.packing});
      inputs += taps.size();
    }
    if (up > 1) {
      const ConstLinePointers phases = {stage.phases[0], stage.phases[1], stage.phases[2],
                                        stage.phases[3]};
      kernels_->merge(phases, out.At(line), up, SizeOf(step.out), count);
    }
  }
}

// `row` starts at column stage.made.begin.
void Chain::FillBorder(const Stage& stage, Span columns, Lines row) const {
  const Step& step = *stage.step;
  const bool decoded = plan_->steps.front().kind == Kind::kDecode;
  ForEachRun(plan_->border, columns, plane_.width, [&](int x, Run run) {
    for (int line = 0; line < step.lines; ++line) {
      const auto at = [&](int column) {
        return row.At(line, step.Bytes(column - stage.made.begin));
      };
      std::array<std::byte, kMaxChannels * sizeof(double)> black = {};
      if (run.source == Run::kBlank && !decoded) {  // Decoded lines have their zero taken off.
        for (std::ptrdiff_t c = 0; c < step.interleave; ++c) {
          StoreCode(plan_->layer.channels[line + c].zero, step.out, plan_->layer.packing,
                    &black[c * SizeOf(step.out)]);
        }
      }
      kernels_->copy_run(run.source == Run::kBlank ? black.data() : at(run.source), at(x), run.step,
                         static_cast<int>(step.Bytes(1)), run.length);
    }
  });
}

}  // namespace gaussianpsf
