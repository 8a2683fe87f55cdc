// A box of any width for the same price: the difference of two running totals. The totals are
// exact, so a result does not depend on where they began. The compiler makes vectors of these
// loops.
#if defined(GAUSSIANPSF_BOX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BOX_INL_H_
#undef GAUSSIANPSF_BOX_INL_H_
#else
#define GAUSSIANPSF_BOX_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/arithmetic-inl.h"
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

  static void AddAcross(const BoxRow& row, const std::byte* in, std::byte* totals) {
    if (row.interleave == 1) return Across<1>(row, As<In>(in), As<Total>(totals));
    if (row.interleave == 2) return Across<2>(row, As<In>(in), As<Total>(totals));
    Across<4>(row, As<In>(in), As<Total>(totals));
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

  template <int kInterleave>
  static void Across(const BoxRow& row, const In* HWY_RESTRICT in, Total* HWY_RESTRICT out) {
    const Totals self(row);
    const std::ptrdiff_t count = row.count;
    std::ptrdiff_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_same_v<In, Fixed>) {
      const hn::Full128<std::int32_t> d;
      auto* totals = reinterpret_cast<std::int32_t*>(out) + kInterleave;
      auto before = hn::Zero(d);
      HWY_UNROLL(4)
      for (; i + 4 <= count; i += 4) {
        auto sums = hn::PromoteTo(d, hn::LoadU(hn::Full64<Fixed>(), in + i));
        if constexpr (kInterleave < 2) sums = hn::Add(sums, hn::ShiftLeftLanes<1>(d, sums));
        if constexpr (kInterleave < 4) sums = hn::Add(sums, hn::ShiftLeftLanes<2>(d, sums));
        before = hn::Add(before, sums);
        hn::StoreU(before, d, totals + i);
        if constexpr (kInterleave == 1) before = hn::Broadcast<3>(before);
        if constexpr (kInterleave == 2) before = hn::ConcatUpperUpper(d, before, before);
      }
    }
#endif
    for (; i < count; ++i) out[kInterleave + i] = out[i] + self.Of(in[i]);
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
  const Total* HWY_RESTRICT more = As<Total>(ahead);
  const Total* HWY_RESTRICT less = As<Total>(behind);
  Lane* HWY_RESTRICT out = As<Lane>(means);
  const auto factor = static_cast<Real>(scale);
  const Real half = std::is_integral_v<Lane> ? 0.5 : 0;
  for (int i = 0; i < count; ++i) {
    const auto total = static_cast<Real>(static_cast<Signed>(more[i] - less[i]));
    out[i] = static_cast<Lane>(total * factor + half);
  }
}

template <class Out>
void AddBox(const Sum& sum, const std::byte* ahead, const std::byte* behind, double scale) {
  const FixedSum<Fixed, Out> math(sum);
  const auto factor = static_cast<float>(scale * sum.taps->f64[1]);
  const Fixed weight = math.Weight(0);
  const Fixed* rest = As<Fixed>(sum.rows[0]);
  Out* out = As<Out>(sum.out);
  const auto box = [=](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
    const hn::RebindToUnsigned<decltype(d)> du;
    const hn::RebindToFloat<decltype(d)> df;
    const auto totals = hn::Sub(hn::LoadU(du, As<std::uint32_t>(ahead) + i),
                                hn::LoadU(du, As<std::uint32_t>(behind) + i));
    return hn::Mul(hn::ConvertTo(df, hn::BitCast(d, totals)), hn::Set(df, factor));
  };
  const auto add = [=](auto d, int i, auto boxes) GAUSSIANPSF_INLINE_LAMBDA {
    const auto start = hn::Add(boxes, hn::Set(d, math.Start()));
    return math.template Add<false>(d, start, hn::Set(d, weight), hn::LoadU(d, rest + i));
  };
  [[maybe_unused]] const std::ptrdiff_t next_out = sum.next_out;
  const int count = sum.count;
  int done = 0;
#if HWY_TARGET != HWY_SCALAR
  const auto whole = [=](int i) GAUSSIANPSF_INLINE_LAMBDA {
    const hn::ScalableTag<std::int32_t> d;
    const WordVec second = hn::BitCast(Words(), RoundedBits(box(d, i + kVectorWords / 2)));
    return add(Words(), i,
               hn::ConcatEven(Words(), second, hn::BitCast(Words(), RoundedBits(box(d, i)))));
  };
  for (; done + kVectorBytes <= count; done += kVectorBytes) {
    if constexpr (kIsPicture<Out>) Prefetch(out + done, next_out, 1);
    math.StoreTwo(Words(), whole(done), whole(done + kVectorWords), out + done);
  }
#endif
  ForEachVector<std::int32_t>(
      count,
      [=](auto d, int i) HWY_ATTR {
        const hn::Rebind<Fixed, decltype(d)> narrow;
        math.Store(
            narrow,
            add(narrow, i,
                hn::DemoteTo(narrow, ToInteger(hn::RebindToFloat<decltype(d)>(), box(d, i)))),
            out + i);
      },
      done);
}

template <class In>
BoxKernels BoxOf(Sample lane, Sample out) {
  using Total = typename Totals<In>::Total;
  BoxKernels kernels = {sizeof(Total), &Totals<In>::Slide, nullptr, &ScaleTotals<Total, float>};
  if constexpr (!kIsPicture<In>) kernels.add_across = &Totals<In>::AddAcross;
  if (lane == Sample::kFixed) kernels.scale = &ScaleTotals<Total, Fixed>;
  if (lane == Sample::kDouble) kernels.scale = &ScaleTotals<double, double>;
  if (std::is_integral_v<In> && lane == Sample::kFixed && out <= Sample::kFixed) {
    WithOutput(out, [&](auto sample) { kernels.add = &AddBox<decltype(sample)>; });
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
