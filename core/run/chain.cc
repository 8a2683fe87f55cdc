#include "core/run/chain.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "core/run/edges.h"
#include "core/run/rows.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

// What is read of the picture's rows or a step's, and what the step makes for that.
struct Demand {
  Rect wanted;
  int depth = 1;  // The most rows at once.
  Rect made;
  Rows* rows = nullptr;
};

// In whole cache lines of the picture, so that tiles keep its alignment.
Span ShownLines(const Site& site, Span columns) {
  const auto line = static_cast<int>(kCacheLine / std::gcd(kCacheLine, site.plan.layer.Bytes(1)));
  return Intersect(WholeBlocks(Shown(site, columns), line), {0, site.plane.width});
}

// Whole blocks, and no border.
Span ColumnsToMake(const Site& site, const Step& step, Span wanted) {
  if (step.bordered) return ShownLines(site, wanted);
  if (step.slides()) {
    const int room = step.SlidColumns(site.plan.shear).size() - 1;
    return {wanted.begin - room, wanted.end + room};
  }
  if (step.kind == Kind::kHorizontal) return WholeBlocks(wanted, step.filter.up());
  if (!step.reads_bytes() && step.kind != Kind::kDoubling) return wanted;
  // These loops have no vectors shorter than the target's.
  wanted.end =
      std::max(wanted.end, wanted.begin + CeilDiv(site.kernels.vector_bytes, step.interleave));
  return WholeBlocks(wanted, step.kind == Kind::kDoubling ? 2 : 1);
}

// A short row takes little longer than the calls that lead to it, so a stage makes several at once.
// Batches begin at multiples of their size.
int Batch(const ChainPlan& plan, const Step& step, int width) {
  if (plan.steps.back().kind == Kind::kNarrow) return kNarrowRows;
  const int least = step.arc && step.goes_down() ? step.filter.up() : std::max(1, step.slid_rows());
  if (step.slides() && step.kind == Kind::kSlanted) return least;
  const Step& first = plan.steps.front();
  constexpr unsigned kBatchBytes = 16384;
  const int row_bytes =
      width * first.lines * first.interleave * SizeOf(std::max(first.out, Sample::kFixed));
  return std::clamp(static_cast<int>(std::bit_floor(kBatchBytes / row_bytes)), least,
                    Chain::kMaxBatch);
}

// From the output back to the source, each step says what it needs of the one before. The first
// demand is on the picture.
std::span<Demand> Demands(const Site& site, Rect area) {
  const std::vector<Step>& steps = site.plan.steps;
  const std::span demands = site.arena.Array<Demand>(static_cast<int>(steps.size()) + 1);
  demands.back().wanted = area;
  for (std::size_t i = steps.size(); i > 0; --i) {
    const Step& step = steps[i - 1];
    Demand& own = demands[i];
    own.made = {ColumnsToMake(site, step, own.wanted.x), own.wanted.y};
    Rect inputs = step.Inputs(own.made, site.plan.shear);
    if (step.reads_bytes()) inputs.x = ShownLines(site, inputs.x);
    if (step.kind == Kind::kNarrow) inputs.y.end += kNarrowRows - 1;
    Demand& before = demands[i - 1];
    before.wanted = Hull(before.wanted, inputs);
    before.depth = std::max(before.depth, step.RowsAtOnce());
    if (step.is_box()) demands[step.source + 1].wanted = step.SourceInputs(own.made);
  }
  return demands;
}

// Decoding a row again at each end of a window down is as quick as keeping all those between.
Rows& BoxSource(const Site& site, const Task& box, Decoder* decoder, std::span<Demand> demands) {
  if (decoder == nullptr || !box.step.goes_down()) return *demands[box.step.source + 1].rows;
  const Step& decode = site.plan.steps.front();
  const Task task{decode, box.step.SourceInputs(box.area), decode.out, *demands.front().rows};
  return site.arena.New<Rows>(site, task, NewDecode(site, task, *decoder), task.area.x, 1, 1);
}

Stage& NewStage(const Site& site, const Task& task, Decoder* decoder, std::span<Demand> demands) {
  switch (task.step.kind) {
    case Kind::kDecode:
      return NewDecode(site, task, *decoder);
    case Kind::kVertical:
      return task.step.slides() ? NewSlanted(site, task) : NewVertical(site, task);
    case Kind::kHorizontal:
      return NewHorizontal(site, task);
    case Kind::kNarrow:
      return NewNarrow(site, task);
    case Kind::kHalving:
      return NewHalving(site, task);
    case Kind::kDoubling:
      return NewDoubling(site, task);
    case Kind::kVerticalBox:
    case Kind::kHorizontalBox:
      return NewBox(site, task, BoxSource(site, task, decoder, demands),
                    BoxSource(site, task, decoder, demands));
    case Kind::kSlanted:
      return NewSlanted(site, task);
    case Kind::kShear:
      return NewShear(site, task, decoder);
    case Kind::kUnshear:
      return NewUnshear(site, task);
    case Kind::kBranches:
      return NewBranches(site, task);
    default:
      return NewShuffle(site, task);
  }
}

// Gives each step but the last `ringless` a stage, and a ring for its rows.
void AddRings(const Site& site, Decoder* decoder, std::span<Demand> demands, int ringless) {
  const std::vector<Step>& steps = site.plan.steps;
  for (int i = 0; i + ringless < std::ssize(steps); ++i) {
    Demand& own = demands[i + 1];
    const Task task{steps[i], own.made, steps[i].out, *demands[i].rows};
    own.rows = &site.arena.New<Rows>(site, task, NewStage(site, task, decoder, demands),
                                     own.wanted.x, own.depth,
                                     Batch(site.plan, steps[i], demands.back().wanted.x.size()));
  }
}

}  // namespace

Chain::Chain(const Site& site, Decoder* decoder, Rect area, Sample written)
    : site_(site), area_(area), batch_(Batch(site.plan, site.plan.steps.back(), area.x.size())) {
  const std::vector<Step>& steps = site.plan.steps;
  const std::span demands = Demands(site, area);
  // A decoder reads the picture itself, and so does a shear.
  const bool unread = site.plan.decoded || steps.front().kind == Kind::kShear;
  demands.front().rows = &site.arena.New<Rows>(site, unread ? Rect{} : demands.front().wanted);
  AddRings(site, decoder, demands, 1);
  const Task last{steps.back(), demands.back().made, written, *demands[steps.size() - 1].rows};
  last_ = &NewStage(site, last, decoder, demands);

  made_ = demands.back().made.x;
  const RowShape shape(steps.back(), written, area.x, made_);
  std::byte* memory = site.arena.Take(shape.row_bytes * batch_);
  for (int row = 0; row < batch_; ++row) buffer_[row] = memory + row * shape.row_bytes;
  line_bytes_ = shape.line_bytes;
  skipped_bytes_ = std::ptrdiff_t{shape.pixel_bytes} * (area.x.begin - made_.begin);
}

int Chain::Write(int y) {
  const Layer& layer = site_.plan.layer;
  const auto row = [&](int index) { return site_.plane.out.At(index, layer.Bytes(area_.x.begin)); };
  if (made_ != area_.x) {
    CopySamples(site_.kernels, layer, Read(y).data, row(y), area_.x.size());
    return 1;
  }
  const int count = EndOfBatch(y, batch_, area_.y.end) - y;
  std::array<std::byte*, kMaxBatch> out = {};
  for (int j = 0; j < count; ++j) out[j] = row(y + j);
  last_->Make({y, y + count}, {out.data(), 0});
  return count;
}

Lines Chain::Read(int y) {
  if (y >= held_.end) {
    held_ = {y, EndOfBatch(y, batch_, area_.y.end)};
    last_->Make(held_, {buffer_.data(), line_bytes_});
  }
  return {buffer_[y - held_.begin] + skipped_bytes_, line_bytes_};
}

BranchRows NewBranch(const Site& site, Rows& source, Rect area) {
  const std::span demands = Demands(site, area);
  demands.front().rows = &source;
  AddRings(site, nullptr, demands, 0);
  return {demands.back().rows, demands.front().wanted.y.begin};
}

void CopySamples(const RowKernels& kernels, const Layer& layer, const std::byte* in, std::byte* out,
                 int pixels) {
  if (layer.packing.shared) {
    kernels.copy_bits(in, out, layer.packing.mask(), pixels * layer.interleave());
  } else {
    std::memcpy(out, in, layer.Bytes(pixels));
  }
}

}  // namespace gaussianpsf
