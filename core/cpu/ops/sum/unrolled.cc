// The sum's loops for few taps, which then stay in registers. They add in the general loop's order.
#include "core/cpu/ops/sum/sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/sum/unrolled.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/sum/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <class Math, int kSize, int kPairs>
void UnrolledSum(const Sum& sum) {
  using In = typename Math::Input;
  using Out = typename Math::Output;
  using D = hn::ScalableTag<typename Math::Precision>;
  constexpr D d;
  constexpr std::ptrdiff_t kLanes = hn::MaxLanes(d);
  constexpr std::ptrdiff_t kStep = 2 * kLanes;
  const std::ptrdiff_t count = sum.count;
  const Math math(sum);
  const auto start = hn::Set(d, math.Start());
  const std::ptrdiff_t next_in = sum.next_in;
  const std::ptrdiff_t next_out = sum.next_out;
  Out* out = As<Out>(sum.out);
  std::array<const In*, kSize> rows;
  HWY_UNROLL(32)
  for (int j = 0; j < kSize; ++j) rows[j] = As<In>(sum.rows[j] + sum.offset);
  Vecs<D, kSize - kPairs> weights;
  HWY_UNROLL(32)
  for (int j = 0; j < kSize - kPairs; ++j) weights[j] = hn::Set(d, math.Weight(j));

  // Once over the whole steps, and once more for what is left, with one copy of the code.
  for (std::ptrdiff_t i = 0, end = count / kStep * kStep;; i = count - kStep, end = count) {
    do {
      if constexpr (kIsPicture<In>) {
        // A sum that decimates by f has some 4f taps, and its last f rows are new.
        HWY_UNROLL(4)
        for (int j = kSize - std::max(1, (kSize + 1) / 4); j < kSize; ++j) {
          Prefetch(rows[j] + i, next_in, kStep * sizeof(In));
        }
      }
      if constexpr (kIsPicture<Out>) Prefetch(out + i, next_out, kStep * sizeof(Out));
      Vecs<D, 2> sums = {start, start};
      HWY_UNROLL(32)
      for (int j = 0; j < kSize - kPairs; ++j) {
        HWY_UNROLL(2)
        for (int v = 0; v < 2; ++v) {
          const auto samples = math.Load(d, rows[j] + i + v * kLanes);
          sums[v] =
              j < kPairs
                  ? math.template Add<true>(
                        d, sums[v], weights[j],
                        Math::Fold(samples, math.Load(d, rows[kSize - 1 - j] + i + v * kLanes)))
                  : math.template Add<false>(d, sums[v], weights[j], samples);
        }
      }
      math.StoreTwo(d, sums[0], sums[1], out + i);
      i += kStep;
    } while (i != end);
    if (i == count) return;
  }
}

// Each loop takes time to compile, so only common types have them.
template <class Math>
constexpr bool IsCommon() {
  using In = typename Math::Input;
  using Out = typename Math::Output;
  const bool has_ring = !kIsPicture<In> || !kIsPicture<Out>;
  if constexpr (std::is_same_v<typename Math::Precision, Fixed>) {
    return has_ring;
  } else {
    return Math::kIsFused ? has_ring : std::is_same_v<In, float> && std::is_same_v<Out, float>;
  }
}

// For taps of this size, so many of which have a mirror image.
template <class Math, int kSize>
SumLoop LoopOfSize(int pairs) {
  if constexpr (kSize > 2 && MayBeUnrolled(kSize, kSize / 2)) {
    if (pairs == kSize / 2) return &UnrolledSum<Math, kSize, kSize / 2>;
  }
  // Fixed point cannot hold a lone tap's weight of 1.
  if constexpr (MayBeUnrolled(kSize, 0) &&
                (kSize > 1 || std::is_same_v<typename Math::Precision, float>)) {
    if (pairs == 0) return &UnrolledSum<Math, kSize, 0>;
  }
  return nullptr;
}

SumLoop ChooseUnrolled(const SumType& type, const Sum& sum) {
  if (sum.count < 2 * kVectorBytes / SizeOf(type.precision)) return nullptr;
  return WithArithmetic(type, [&]<class Math>(std::type_identity<Math>) -> SumLoop {
    constexpr bool kPicture = kIsPicture<typename Math::Input> || kIsPicture<typename Math::Output>;
    constexpr int kLongest = kPicture ? 17 : kMostUnrolledTaps;
    SumLoop loop = nullptr;
    Unrolled<IsCommon<Math>() && kModern ? kLongest : 0>([&](auto index) {
      constexpr int kSize = decltype(index)::value + 1;
      if (sum.taps->size() == kSize) loop = LoopOfSize<Math, kSize>(sum.taps->pairs);
    });
    return loop;
  });
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(ChooseUnrolled);
SumLoop UnrolledLoop(const SumType& type, const Sum& sum) {
  return HWY_DYNAMIC_DISPATCH(ChooseUnrolled)(type, sum);
}

}  // namespace gaussianpsf
#endif
