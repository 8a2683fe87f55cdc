// From vectors of bytes to 16-bit lanes, and back. These few instructions are all that the loops
// need beyond Highway 1.0.3, and each gives the same bits on every target.
#if defined(GAUSSIANPSF_BYTES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BYTES_INL_H_
#undef GAUSSIANPSF_BYTES_INL_H_
#else
#define GAUSSIANPSF_BYTES_INL_H_
#endif

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

using Bytes = hn::ScalableTag<Byte>;
using Int16s = hn::ScalableTag<Fixed>;
using ByteVec = hn::Vec<Bytes>;
using Int16Vec = hn::Vec<Int16s>;

inline constexpr int kVectorBytes = hn::MaxLanes(Bytes());
inline constexpr int kInt16Lanes = hn::MaxLanes(Int16s());
inline constexpr int kHalves = kVectorBytes / kInt16Lanes;
inline constexpr std::ptrdiff_t kTwoVectors = std::ptrdiff_t{2} * kVectorBytes;  // In bytes.

// A vector of bytes, widened. Each half has half of every 16-byte block, which is the order that
// interleaving leaves and packing undoes.
using Widened = Vecs<Int16s, kHalves>;

// Two weights of 0 to 127, whose sum is at most 128.
HWY_INLINE Int16Vec PairWeights(int first, int second) {
  return hn::Set(Int16s(), static_cast<Fixed>(first + 256 * second));
}

// A load that is used twice. Left alone, GCC makes it twice.
template <class D>
HWY_INLINE hn::Vec<D> LoadOnce(D d, const hn::TFromD<D>* from) {
  auto vector = hn::LoadU(d, from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  asm("" : "+v"(vector.raw));
#endif
  return vector;
}

// Each lane's two bytes times their weights, added: x86's pmaddubsw.
HWY_INLINE Int16Vec WeighPairs(Int16Vec pairs, Int16Vec weights) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Int16Vec{_mm512_maddubs_epi16(pairs.raw, weights.raw)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return Int16Vec{_mm256_maddubs_epi16(pairs.raw, weights.raw)};
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  return Int16Vec{_mm_maddubs_epi16(pairs.raw, weights.raw)};
#else
  const auto byte = hn::Set(Int16s(), 0xFF);
  const auto upper = hn::And(hn::ShiftRight<8>(pairs), byte);
  return hn::Add(hn::Mul(hn::And(pairs, byte), hn::And(weights, byte)),
                 hn::Mul(upper, hn::ShiftRight<8>(weights)));
#endif
}

// One half of two vectors' bytes, side by side.
HWY_INLINE Int16Vec Paired([[maybe_unused]] int half, ByteVec first, ByteVec second) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Int16s(), static_cast<Fixed>(hn::GetLane(first) + 256 * hn::GetLane(second)));
#else
  return hn::BitCast(Int16s(), half == 0 ? hn::InterleaveLower(Bytes(), first, second)
                                         : hn::InterleaveUpper(Bytes(), first, second));
#endif
}

// Of codes that are in range.
HWY_INLINE ByteVec Packed(const Widened& codes) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return ByteVec{_mm512_packus_epi16(codes[0].raw, codes[1].raw)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return ByteVec{_mm256_packus_epi16(codes[0].raw, codes[1].raw)};
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  return ByteVec{_mm_packus_epi16(codes[0].raw, codes[1].raw)};
#elif HWY_TARGET == HWY_SCALAR
  return hn::DemoteTo(Bytes(), codes[0]);
#else
  return hn::ConcatEven(Bytes(), hn::BitCast(Bytes(), codes[1]), hn::BitCast(Bytes(), codes[0]));
#endif
}

// The same, for two vectors that follow each other.
HWY_INLINE ByteVec PackedInOrder(const Widened& codes) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return ByteVec{
      _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), Packed(codes).raw)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return ByteVec{_mm256_permute4x64_epi64(Packed(codes).raw, 0xD8)};
#else
  return Packed(codes);
#endif
}

// Puts the lanes in the order of the bytes that they came from.
HWY_INLINE void Straighten([[maybe_unused]] Widened& halves) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const __m512i low = halves[0].raw;
  const __m512i high = halves[1].raw;
  halves[0].raw = _mm512_permutex2var_epi64(low, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high);
  halves[1].raw =
      _mm512_permutex2var_epi64(low, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), high);
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  const Int16Vec low = halves[0];
  halves[0] = hn::ConcatLowerLower(Int16s(), halves[1], low);
  halves[1] = hn::ConcatUpperUpper(Int16s(), halves[1], low);
#endif
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
