// An expansion by a spline that spans three rows, or three pixels: all the phases around the middle
// one at once. Two that mirror each other share a bend, and differ by the sign of a slope.
// The cubic spline by 4 also has one phase on the middle row, and one halfway that takes a fourth.
#if defined(GAUSSIANPSF_ARC_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_ARC_INL_H_
#undef GAUSSIANPSF_ARC_INL_H_
#else
#define GAUSSIANPSF_ARC_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <int kUp, int kRows, class Out>
class ArcSum {
 public:
  static void Run(const Arc& arc) {
    const ArcSum self(arc);  // A copy, which the compiler knows that no store changes.
    const int count = arc.sum.count;
    int done = 0;
    for (; done + 2 * kVectorWords <= count; done += 2 * kVectorWords) {
      self.Vectors<2>(Words(), done);
    }
    ForEachVector<Fixed>(
        count, [&](auto d, int i) HWY_ATTR { self.Vectors<1>(d, i); }, done);
  }

 private:
  static constexpr int kHalfway = Arc::Unpaired(kRows);

  explicit HWY_INLINE ArcSum(const Arc& arc)
      : math_(arc.sum), bends_(arc.bends), slopes_(arc.slopes), next_out_(arc.sum.next_out * kUp) {
    HWY_UNROLL(4)
    for (int j = 0; j < kRows; ++j) in_[j] = As<Fixed>(arc.sum.rows[j] + arc.sum.offset);
    HWY_UNROLL(8)
    for (int p = 0; p < kUp; ++p) out_[p] = As<Out>(arc.out[p]);
  }

  template <int kVectors, class D>
  HWY_INLINE void Vectors(D d, std::ptrdiff_t i) const {
    Vecs<D, kVectors> middle;
    Vecs<D, kVectors> bend;
    Vecs<D, kVectors> slope;
    Vecs<D, kVectors> halfway;
    Vecs<D, kVectors> central;
    HWY_UNROLL(2)
    for (int v = 0; v < kVectors; ++v) {
      const auto row = [&](int j) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::LoadU(d, in_[kHalfway + j] + i + v * hn::Lanes(d));
      };
      bend[v] = hn::Sub(Mean(row(0), row(2)), row(1));
      slope[v] = hn::Sub(row(0), row(2));
      middle[v] = hn::Add(row(1), hn::Set(d, math_.Start()));
      if constexpr (kHalfway > 0) {
        const auto inner = Mean(row(0), row(1));
        const auto outer = hn::Sub(Mean(row(-1), row(2)), inner);
        halfway[v] = Bent(d, hn::Add(inner, hn::Set(d, math_.Start())), outer, 0);
        central[v] = Bent(d, middle[v], bend[v], kUp / 2);
      }
    }
    if constexpr (kHalfway > 0) {
      Store(d, halfway, out_[0] + i);
      Store(d, central, out_[kUp / 2] + i);
    }
    HWY_UNROLL(4)
    for (int p = kHalfway; p < kUp / 2; ++p) {
      Vecs<D, kVectors> upper;
      Vecs<D, kVectors> lower;
      HWY_UNROLL(2)
      for (int v = 0; v < kVectors; ++v) {
        const auto shared = Bent(d, middle[v], bend[v], p);
        const auto apart = hn::MulFixedPoint15(slope[v], hn::Set(d, slopes_[p]));
        upper[v] = hn::Add(shared, apart);
        lower[v] = hn::Sub(shared, apart);
      }
      Store(d, upper, out_[p] + i);
      Store(d, lower, out_[kUp - 1 + kHalfway - p] + i);
    }
  }

  template <class D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> Bent(D d, hn::Vec<D> level, hn::Vec<D> bend,
                                           int phase) const {
    return hn::Add(level, hn::MulFixedPoint15(bend, hn::Set(d, bends_[phase])));
  }

  template <class D, std::size_t kVectors>
  HWY_INLINE void Store(D d, const Vecs<D, kVectors>& values, Out* out) const {
    if constexpr (kVectors == 1) {
      math_.Store(d, values[0], out);
    } else {
      if constexpr (kIsPicture<Out>) Prefetch(out, next_out_, 1);
      math_.StoreTwo(d, values[0], values[1], out);
    }
  }

  FixedSum<Fixed, Out> math_;
  decltype(Arc::bends) bends_;
  decltype(Arc::slopes) slopes_;
  std::ptrdiff_t next_out_;
  std::array<const Fixed*, kRows> in_;
  std::array<Out*, kUp> out_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
