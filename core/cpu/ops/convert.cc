#include "core/cpu/ops/convert.h"

#include <array>
#include <cmath>

#include "core/cpu/ops/sum/sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/convert.cc"
#include <hwy/foreach_target.h>

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

void FixedToFloats(const std::byte* in, float one, std::byte* out, int count) {
  ForEachVector<float>(count, [=](auto d, int i) HWY_ATTR {
    hn::StoreU(hn::Mul(LoadFixed(d, in, i), hn::Set(d, 1 / one)), d, As<float>(out) + i);
  });
}

void FloatsToFixed(const std::byte* in, float one, std::byte* out, int count) {
  ForEachVector<float>(count, [=](auto d, int i) HWY_ATTR {
    const hn::Rebind<Fixed, decltype(d)> narrow;
    const auto units = hn::Mul(hn::LoadU(d, As<float>(in) + i), hn::Set(d, one));
    hn::StoreU(hn::DemoteTo(narrow, ToInteger(d, units)), narrow, As<Fixed>(out) + i);
  });
}

class ConvertStage final : public RowStage<ConvertStage> {
 public:
  // `copy` is a single tap, whose sum serves wherever a picture's words are at one end.
  ConvertStage(const TileSetup& tile, const Task& task, Sample to, const Taps& copy)
      : task_(task), one_(std::ldexp(1.0F, FixedBits(tile.context.layer.packing.bits))) {
    if (task.in().sample() >= Sample::kFixed && task.in().sample() != to) {
      convert_ = to == Sample::kFixed ? &FloatsToFixed : &FixedToFloats;
    } else {
      sum_ = {tile, task, {to, true}, copy, task.area.x.size()};
    }
  }

  void MakeRow(int y, Lines out) {
    Rows& in = task_.in();
    for (int line = 0; line < task_.out.lines; ++line) {
      const std::byte* row = in.Row(y) + in.Offset(task_.area.x.begin, line);
      convert_ ? convert_(row, one_, out.At(line), task_.area.x.size() * task_.out.interleave)
               : sum_.Run(&row, 0, out.At(line), in.StrideAfter(y));
    }
  }

 private:
  Task task_;
  float one_;  // A code, in fixed point.
  decltype(&FixedToFloats) convert_ = nullptr;
  WeightedSum sum_;
};

class Convert final : public Operation {
 public:
  Convert(Sample from, Sample to)
      : Operation({.cost = 2.0 * std::max(SizeOf(from), SizeOf(to)),
                   .error = from > to ? kFixedRounding : 0,
                   .by_column = true,
                   .writes_words = from == to || from < Sample::kFixed}),
        to_(to) {}

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<ConvertStage>(tile, task, to_, copy_);
  }

 private:
  Sample to_;
  Taps copy_{std::array{1.0}};
};

OperationPtr MakeConvert(Sample from, Sample to) { return std::make_shared<Convert>(from, to); }

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeConvert);
OperationPtr NewConvert(Sample from, Sample to) {
  return HWY_DYNAMIC_DISPATCH(MakeConvert)(from, to);
}

}  // namespace gaussianpsf
#endif
