// A box of any width for the same price: the difference of two running totals. The totals are
// exact, so a result does not depend on where they began. The compiler makes vectors of these
// loops.
#if defined(GAUSSIANPSF_BOX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BOX_INL_H_
#undef GAUSSIANPSF_BOX_INL_H_
#else
#define GAUSSIANPSF_BOX_INL_H_
#endif

#include "core/simd/fixed_box-inl.h"
#include "core/simd/outlet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Integers add up in 32 bits, which may wrap. Reals add up in doubles, once they are on a grid.
template <class In>
class Totals {
 public:
  using Total = std::conditional_t<std::is_integral_v<In>, std::uint32_t, double>;

  static void Slide(const BoxRow& row, const std::byte* in, const std::byte* out,
                    std::byte* totals) {
    const Totals self(row);
    const In* entering = As<In>(in);
    const In* leaving = As<In>(out);
    auto* sums = As<Total>(totals);
    const int count = row.count;
    WithFlag(leaving != nullptr, [&](auto leaves) HWY_ATTR {
      int i = 0;
      if constexpr (std::is_integral_v<In>) {
        const hn::ScalableTag<std::int32_t> d;
        auto* whole = As<std::int32_t>(totals);
        HWY_UNROLL(4)
        for (constexpr int kLanes = hn::MaxLanes(d); i + kLanes <= count; i += kLanes) {
          auto change = self.Load(d, entering + i);
          if (leaves) change = hn::Sub(change, self.Load(d, leaving + i));
          hn::StoreU(hn::Add(change, hn::LoadU(d, whole + i)), d, whole + i);
        }
      }
      for (; i < count; ++i) sums[i] += self.Of(entering[i]) - (leaves ? self.Of(leaving[i]) : 0);
    });
  }

  static void RunAcross(const BoxRow& row, const std::byte* in, std::byte* totals) {
    const Totals self(row);
    const std::ptrdiff_t step = row.interleave;
    const std::ptrdiff_t count = row.count;
    auto* sums = As<Total>(totals) + step;
    for (std::ptrdiff_t c = 0; c < step; ++c) {
      // Two at a time, so that only every other addition waits for the one before.
      Total total = 0;
      std::ptrdiff_t i = c;
      for (; i + step < count; i += 2 * step) {
        const Total first = self.Of(As<In>(in)[i]);
        sums[i] = total + first;
        sums[i + step] = total += first + self.Of(As<In>(in)[i + step]);
      }
      if (i < count) sums[i] = total + self.Of(As<In>(in)[i]);
    }
  }

 private:
  // Adding `coarse` drops the bits below the grid.
  explicit Totals(const BoxRow& row)
      : packing_(row.packing), coarse_(row.range * kBoxGrid * 0x1.8p52) {}

  [[nodiscard]] HWY_INLINE Total Of(In sample) const {
    if constexpr (std::is_same_v<In, Word>) {
      return (sample & packing_.mask()) >> packing_.shift;
    } else if constexpr (std::is_integral_v<In>) {
      return sample;
    } else {
      return sample + coarse_ - coarse_;
    }
  }

  template <class D>
  HWY_INLINE hn::Vec<D> Load(D d, const In* samples) const {
    if constexpr (std::is_same_v<In, Word>) {
      return hn::ShiftRightSame(LoadBits32(d, samples, packing_), packing_.shift);
    } else {
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<In, D>(), samples));
    }
  }

  Packing packing_;
  double coarse_;
};

template <class Total, class Lane>
void ScaleTotals(const std::byte* ahead, const std::byte* behind, double scale, std::byte* means,
                 int count) {
  // A window's own total is below 2^31.
  using Signed = std::conditional_t<std::is_integral_v<Total>, std::int32_t, double>;
  using Real = std::conditional_t<std::is_integral_v<Total>, float, double>;
  const auto* HWY_RESTRICT more = As<Total>(ahead);
  const auto* HWY_RESTRICT less = As<Total>(behind);
  Lane* HWY_RESTRICT out = As<Lane>(means);
  const auto factor = static_cast<Real>(scale);
  const Real half = std::is_integral_v<Lane> ? 0.5 : 0;
  for (int i = 0; i < count; ++i) {
    const auto total = static_cast<Real>(static_cast<Signed>(more[i] - less[i]));
    out[i] = static_cast<Lane>(total * factor + half);
  }
}

template <class In>
BoxKernels BoxOf(Sample lane, Sample out) {
  using Total = typename Totals<In>::Total;
  BoxKernels kernels = {sizeof(Total), &Totals<In>::Slide, nullptr, &ScaleTotals<Total, float>};
  if constexpr (!kIsPicture<In>) kernels.run_across = &Totals<In>::RunAcross;
  if (lane == Sample::kFixed) kernels.scale = &ScaleTotals<Total, Fixed>;
  if (lane == Sample::kDouble) kernels.scale = &ScaleTotals<double, double>;
  if constexpr (std::is_integral_v<In>) {
    if (lane != Sample::kFixed || out > Sample::kFixed) return kernels;
    if (out == Sample::kFixed) kernels.add_down = &FixedBox<In, Fixed>::Down;
    WithOutput(
        out, [&](auto sample) { kernels.add_across = &FixedBox<Fixed, decltype(sample)>::Across; });
  }
  return kernels;
}

inline BoxKernels ChooseBox(Sample in, Sample lane, Sample out) {
  constexpr std::array kByInput = {&BoxOf<Byte>, &BoxOf<Word>, &BoxOf<Fixed>, &BoxOf<float>,
                                   &BoxOf<double>};
  return kByInput[static_cast<int>(in)](lane, out);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
