// Quicker ways for a ShortSum to read, with instructions that Highway 1.0.3 has no word for. They
// give the same bits as SeparateRows.
#if defined(GAUSSIANPSF_X86_ROWS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_X86_ROWS_INL_H_
#undef GAUSSIANPSF_X86_ROWS_INL_H_
#else
#define GAUSSIANPSF_X86_ROWS_INL_H_
#endif

#include "core/simd/short_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

// For rows of 8-bit codes. With two rows' bytes side by side, one multiply-add widens, adds and
// shifts them.
template <class Math, int kSize>
class PairedBytes : public SeparateRows<Math, kSize> {
 public:
  using V = hn::Vec<Tag<Math>>;
  explicit HWY_INLINE PairedBytes(const Sum& sum)
      : SeparateRows<Math, kSize>(sum), own_(sum.packing.shift / 8) {}

  template <int kTap, int kMirror>
  HWY_INLINE void Add(const Math& /*math*/, V weight, Vecs<Tag<Math>, 2>& sums) const {
    Vecs<Bytes, 2> pairs;
    Pair(this->Row(kTap), this->Row(kMirror), pairs);
    sums[0] = hn::Sub(sums[0], hn::MulFixedPoint15(Scale(pairs[0]), weight));
    sums[1] = hn::Sub(sums[1], hn::MulFixedPoint15(Scale(pairs[1]), weight));
  }

  // Interleaving works within blocks of 16 bytes.
  HWY_INLINE void Finish(Vecs<Tag<Math>, 2>& sums) const {
    if constexpr (std::is_same_v<typename Math::Input, Word>) return;
    const V low = sums[0];
    const V high = sums[1];
#if HWY_TARGET == HWY_AVX2
    sums[0] = hn::ConcatLowerLower(Tag<Math>(), high, low);
    sums[1] = hn::ConcatUpperUpper(Tag<Math>(), high, low);
#else
    sums[0].raw =
        _mm512_permutex2var_epi64(low.raw, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high.raw);
    sums[1].raw =
        _mm512_permutex2var_epi64(low.raw, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), high.raw);
#endif
  }

 private:
  using Bytes = hn::ScalableTag<Byte>;

  static HWY_INLINE void Pair(const Byte* first, const Byte* second, Vecs<Bytes, 2>& pairs) {
    auto a = hn::LoadU(Bytes(), first);
    auto b = hn::LoadU(Bytes(), second);
    asm("" : "+v"(a.raw), "+v"(b.raw));  // Or GCC loads each of them twice.
    pairs[0] = hn::InterleaveLower(Bytes(), a, b);
    pairs[1] = hn::InterleaveUpper(Bytes(), a, b);
  }

  // The second row's byte takes the place of the one that belongs to another layer.
  HWY_INLINE void Pair(const Word* first, const Word* second, Vecs<Bytes, 2>& pairs) const {
    const Bytes d;
    const auto places = hn::Iota(d, 0);
    const auto foreign = hn::Ne(hn::And(places, hn::Set(d, 1)), hn::Set(d, own_));
    const auto neighbours = hn::Xor(places, hn::Set(d, 1));
    HWY_UNROLL(2)
    for (int v = 0; v < 2; ++v) {
      const auto a = hn::LoadU(d, reinterpret_cast<const Byte*>(first) + v * hn::Lanes(d));
      const auto b = hn::LoadU(d, reinterpret_cast<const Byte*>(second) + v * hn::Lanes(d));
#if HWY_TARGET == HWY_AVX2
      pairs[v] = hn::IfThenElse(foreign, hn::TableLookupBytes(b, neighbours), a);
#else
      pairs[v].raw = _mm512_mask_shuffle_epi8(a.raw, foreign.raw, b.raw, neighbours.raw);
#endif
    }
  }

  static HWY_INLINE V Scale(hn::Vec<Bytes> pairs) {
    const auto half = hn::Set(Bytes(), kFixedOne / 2);
#if HWY_TARGET == HWY_AVX2
    return V{_mm256_maddubs_epi16(pairs.raw, half.raw)};
#else
    return V{_mm512_maddubs_epi16(pairs.raw, half.raw)};
#endif
  }

  int own_;  // The layer's byte of a word.
};

inline constexpr bool kHasPairedBytes = true;
#else
template <class Math, int kSize>
class PairedBytes;
inline constexpr bool kHasPairedBytes = false;
#endif

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

// For taps that lie kStride bytes apart in one row. A 64-byte load at such an offset always spans
// two cache lines, so this loads the vectors around the middle tap, and slides those.
template <class Math, int kSize, int kStride>
class SlidingRow {
 public:
  using V = hn::Vec<Tag<Math>>;
  explicit HWY_INLINE SlidingRow(const Sum& sum) : row_(sum.rows[kSize / 2] + sum.offset) {}

  HWY_INLINE void MoveTo(std::ptrdiff_t i) {
    middle_ = row_ + i * std::ptrdiff_t{sizeof(typename Math::Lane)};
    HWY_UNROLL(4)
    for (int v = 0; v < 4; ++v) {
      window_[v] = _mm512_loadu_si512(middle_ + (v - 1) * kCacheLine);
      asm("" : "+v"(window_[v]));  // Or GCC loads it again for every tap.
    }
  }

  template <int kTap, int kMirror>
  HWY_INLINE void Add(const Math& math, V weight, Vecs<Tag<Math>, 2>& sums) const {
    Unrolled<2>([&](auto vector) GAUSSIANPSF_INLINE_LAMBDA {
      constexpr int kVector = decltype(vector)::value;
      V samples = At<kTap, kVector>();
      if constexpr (kTap != kMirror) samples = hn::Add(samples, At<kMirror, kVector>());
      sums[kVector] =
          math.template Add<kTap != kMirror>(Tag<Math>(), sums[kVector], weight, samples);
    });
  }

  HWY_INLINE void Finish(Vecs<Tag<Math>, 2>& /*sums*/) const {}

 private:
  template <int kTap, int kVector>
  [[nodiscard]] HWY_INLINE V At() const {
    constexpr int kOffset = (kTap - kSize / 2) * kStride + 64 * kVector;
    constexpr int kFirst = (kOffset + 64) / 64;
    hn::Vec<hn::ScalableTag<std::int32_t>> bits;
    if constexpr (kOffset % 64 == 0) {
      bits.raw = window_[kFirst];
    } else if constexpr (kOffset % 4 == 0) {
      bits.raw = _mm512_alignr_epi32(window_[kFirst + 1], window_[kFirst], (kOffset + 64) % 64 / 4);
    } else {
      bits.raw = _mm512_loadu_si512(middle_ + kOffset);
    }
    return hn::BitCast(Tag<Math>(), bits);
  }

  static_assert(kSize / 2 * kStride <= kCacheLine);
  const std::byte* row_;
  const std::byte* middle_ = nullptr;
  __m512i window_[4];  // NOLINT(modernize-avoid-c-arrays)
};

inline constexpr bool kHasSlidingRow = true;
#else
template <class Math, int kSize, int kStride>
class SlidingRow;
inline constexpr bool kHasSlidingRow = false;
#endif

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
