// Stores widened 8-bit samples: as bytes, in their half of shared words, or unrounded.
#if defined(GAUSSIANPSF_CODE_WRITER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_CODE_WRITER_INL_H_
#undef GAUSSIANPSF_CODE_WRITER_INL_H_
#else
#define GAUSSIANPSF_CODE_WRITER_INL_H_
#endif

#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Calls body(Out()) with the type that a row of 8-bit samples has.
template <class Body>
HWY_INLINE void WithOutput(Sample out, const Body& body) {
  if (out == Sample::kByte) return body(Byte());
  if (out == Sample::kUint16) return body(Uint16());
  body(Fixed());
}

enum class Rounding {
  kUp,  // Ties go up.
  kToEven,
  kUpAtOnce,  // In one instruction, where there is no excess.
};

// It rounds as Blend does, so that regions get the bytes of a whole frame.
template <class Out, Rounding kRounding = Rounding::kUp>
class CodeWriter {
 public:
  explicit HWY_INLINE CodeWriter(const Packing& packing)
      : CodeWriter(packing, hn::Zero(Int16s())) {}
  // `excess` is taken off every sample.
  HWY_INLINE CodeWriter(const Packing& packing, Int16Vec excess)
      : offset_(kIsPicture<Out> ? hn::Sub(hn::Set(Int16s(), kFixedOne / 2), excess) : excess),
        packing_(packing) {}

  // Every sum goes through this once, which may be before it is complete if there is no excess.
  [[nodiscard]] HWY_INLINE Int16Vec Offset(Int16Vec sum) const {
    const hn::RebindToUnsigned<Int16s> du;
    if constexpr (kRounding == Rounding::kUpAtOnce) return sum;
    if constexpr (kIsPicture<Out>) return hn::Add(sum, offset_);
    return hn::BitCast(Int16s(), hn::SaturatedSub(hn::BitCast(du, sum), hn::BitCast(du, offset_)));
  }

  HWY_INLINE void Round(Widened& values) const {
    if constexpr (kIsPicture<Out>) {
      HWY_UNROLL(2)
      for (Int16Vec& half : values) {
        half = kRounding == Rounding::kUpAtOnce
                   ? hn::MulFixedPoint15(half, hn::Set(Int16s(), 1 << (15 - kFixedBits)))
                   : ShiftToCodes(Int16s(), half, kFixedBits, kRounding == Rounding::kToEven);
      }
    }
  }

  HWY_INLINE void Store(Widened& values, Out* out) const {
    Round(values);
    if constexpr (std::is_same_v<Out, Byte>) {
      hn::StoreU(Packed(values), Bytes(), out);
    } else {
      Straighten(values);
      HWY_UNROLL(2)
      for (int half = 0; half < kHalves; ++half) StoreHalf(values[half], out + half * kInt16Lanes);
    }
  }

 private:
  HWY_INLINE void StoreHalf(Int16Vec values, Fixed* out) const {
    hn::StoreU(values, Int16s(), out);
  }

  HWY_INLINE void StoreHalf(Int16Vec codes, Uint16* out) const {
    const hn::RebindToUnsigned<Int16s> du;
    const auto others = hn::AndNot(hn::Set(du, packing_.mask()), hn::LoadU(du, out));
    hn::StoreU(hn::Or(others, hn::ShiftLeftSame(hn::BitCast(du, codes), packing_.shift)), du, out);
  }

  Int16Vec offset_;
  Packing packing_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
