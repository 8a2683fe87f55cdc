#include "core/cpu/evaluator.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>

namespace gaussianpsf {
namespace {

constexpr int kMaxBatch = kMaxFactor;

// What is read of the picture's rows or a step's, and what the step makes for that.
struct Demand {
  Rect wanted;
  int window = 1;  // The most rows at once.
  Rect made;
  Rows* rows = nullptr;
};

// In whole cache lines of the picture, so that tiles keep its alignment.
Span ShownColumns(const TileSetup& tile, Span columns) {
  const auto block =
      static_cast<int>(kCacheLine / std::gcd(kCacheLine, tile.context.layer.Bytes(1)));
  return Intersect(WholeBlocks(Shown(tile, columns), block), {0, tile.plane.width});
}

// From the result back to the picture, each step says what it needs of its inputs. Where columns
// are still the picture's own, only those within it are made, and the ring adds the border.
std::span<Demand> Demands(const Program& program, const TileSetup& tile, Rect area) {
  const Shear& shear = program.context.shear;
  const std::span demands = tile.arena.Array<Demand>(static_cast<int>(program.steps.size()) + 1);
  demands.back().wanted = area;
  for (std::size_t i = program.steps.size(); i > 0; --i) {
    const Step& step = program.steps[i - 1];
    const Rect wanted = demands[i].wanted;
    const bool bordered = step.unfiltered_across && i < program.steps.size();
    demands[i].made = {
        bordered ? ShownColumns(tile, wanted.x) : step.operation->Columns(wanted.x, shear),
        wanted.y};
    for (const int input : step.inputs) {
      Demand& before = demands[input];
      before.wanted = Hull(before.wanted, step.operation->Needs(demands[i].made, shear));
      before.window = std::max(before.window, step.operation->traits().window);
    }
  }
  return demands;
}

// A short row takes little longer than the calls that lead to it, so a stage makes several at once.
// Batches begin at multiples of their size, which keeps two readers of one ring in step.
int UsualBatch(const Program& program, int width) {
  constexpr unsigned kBatchBytes = 16384;
  RowFormat format = program.steps.front().out;
  format.sample = std::max(format.sample, Sample::kFixed);
  const int fitting =
      static_cast<int>(std::bit_floor(kBatchBytes / (width * format.lines * format.pixel_bytes())));
  return std::min(fitting, kMaxBatch);
}

}  // namespace

Evaluator::Evaluator(const Program& program, const TileSetup& tile, Rect area, bool words)
    : tile_(tile), area_(area) {
  if (program.coder) tile_.coder = &program.coder(tile_);
  Arena& arena = tile_.arena;
  const std::span demands = Demands(program, tile_, area);
  Rect read = demands[kPicture].wanted;
  if (!read.empty()) read.x = ShownColumns(tile_, read.x);
  demands[kPicture].rows = &arena.New<Rows>(tile_, read);

  const int usual_batch = UsualBatch(program, area.x.size());
  Demand* own = demands.data();
  for (const Step& step : program.steps) {
    ++own;
    const std::span inputs = arena.Array<Rows*>(static_cast<int>(step.inputs.size()));
    std::ranges::transform(step.inputs, inputs.begin(), [&](int i) { return demands[i].rows; });
    Task task{own->made, step.out, inputs};
    if (words && own == &demands.back()) task.out.sample = SampleOf(program.context.layer.packing);
    last_ = &step.operation->Start(tile_, task);
    batch_ = std::max(usual_batch, step.operation->traits().block);
    own->rows =
        &arena.New<Rows>(tile_, task, *last_, Rows::Ring{own->wanted.x, own->window, batch_});
  }
  results_ = own->rows;
}

int Evaluator::Write(int y) {
  const Layer& layer = tile_.context.layer;
  const auto row = [&](int index) { return tile_.plane.out.At(index, layer.Bytes(area_.x.begin)); };
  if (results_->columns() != area_.x) {
    CopySamples(layer, Read(y).data, row(y), area_.x.size());
    return 1;
  }
  const int count = EndOfBatch(y, batch_, area_.y.end) - y;
  std::array<std::byte*, kMaxBatch> out = {};
  for (int j = 0; j < count; ++j) out[j] = row(y + j);
  last_->Make({y, y + count}, {out.data(), 0});
  return count;
}

Lines Evaluator::Read(int y) {
  return {const_cast<std::byte*>(results_->Row(y)) + results_->Offset(area_.x.begin),
          results_->line_bytes()};
}

void CopySamples(const Layer& layer, const std::byte* in, std::byte* out, int pixels) {
  if (layer.packing.shared) {
    BestShuffles().copy_bits(in, out, layer.packing.mask(), pixels * layer.interleave());
  } else {
    std::memcpy(out, in, layer.Bytes(pixels));
  }
}

}  // namespace gaussianpsf
