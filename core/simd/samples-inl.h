// Loads and stores that convert between what a row holds and the precision that is computed in.
//
// No loop touches a picture outside the samples it is given, and none needs alignment. A row's last
// vector overlaps the one before it, so outputs must not overlap inputs, unless it is said.
#if defined(GAUSSIANPSF_SAMPLES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SAMPLES_INL_H_
#undef GAUSSIANPSF_SAMPLES_INL_H_
#else
#define GAUSSIANPSF_SAMPLES_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "core/model/cache.h"
#include "core/simd/sample.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Byte = std::uint8_t;
using Uint16 = std::uint16_t;
using Fixed = std::int16_t;

// Unrolled loops take long to compile, so only today's CPUs have them all.
inline constexpr bool kModern =
    (HWY_TARGET & (HWY_SCALAR | HWY_EMU128 | HWY_SSSE3 | HWY_SSE4)) == 0;

template <class T>
inline constexpr bool kIsPicture = std::is_same_v<T, Byte> || std::is_same_v<T, Uint16>;

// std::array's constructor is not compiled for our target, so it cannot inline a NEON vector's.
template <class D, std::size_t kCount>
using Vecs = hn::Vec<D>[kCount];  // NOLINT(modernize-avoid-c-arrays)

template <class T>
HWY_INLINE const T* As(const std::byte* row) {
  return reinterpret_cast<const T*>(row);
}

template <class T>
HWY_INLINE T* As(std::byte* row) {
  return reinterpret_cast<T*>(row);
}

// Calls body(d, i) for vectors of T that cover [begin, count). The last may overlap those before.
// A row that is shorter than a vector takes shorter ones.
template <class T, class D = hn::ScalableTag<T>, class Body>
HWY_INLINE void ForEachVector(int count, const Body& body, int begin = 0) {
  constexpr D d;
  constexpr int kLanes = hn::MaxLanes(d);
  if constexpr (kLanes > 1) {
    using Shorter = hn::CappedTag<T, (kLanes > 16 ? 8 : 1)>;
    if (HWY_UNLIKELY(count < kLanes)) return ForEachVector<T, Shorter>(count, body, begin);
  }
  int i = begin;
  for (; i + kLanes <= count; i += kLanes) body(d, i);
  if (kLanes > 1 && i < count) body(d, count - kLanes);
}

// Calls body(constant) with a flag as a constant, which keeps the test out of the body's loop.
template <class Body>
HWY_INLINE void WithFlag(bool flag, const Body& body) {
  flag ? body(std::true_type()) : body(std::false_type());
}

// Calls body(j) with each of 0 … kCount − 1 as a constant.
template <int kCount, class Body>
HWY_INLINE void Unrolled(const Body& body) {
  if constexpr (kCount > 0) {
    Unrolled<kCount - 1>(body);
    body(std::integral_constant<int, kCount - 1>());
  }
}

#define GAUSSIANPSF_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

// The codes in a picture's words, not yet shifted down; as many as D has lanes.
template <class D, class T>
HWY_INLINE auto LoadBits32(D /*d*/, const T* words, const Packing& packing) {
  const hn::Rebind<std::int32_t, D> di;
  const auto wide = hn::PromoteTo(di, hn::LoadU(hn::Rebind<T, D>(), words));
  if constexpr (std::is_same_v<T, Byte>) {
    return wide;
  } else {
    return hn::And(wide, hn::Set(di, packing.mask()));
  }
}

// Of 15 bits at most.
template <class D, class T>
HWY_INLINE hn::Vec<D> LoadCodes16(D d, const T* words, const Packing& packing) {
  const auto loaded = hn::LoadU(hn::Rebind<T, D>(), words);
  if constexpr (std::is_same_v<T, Byte>) {
    return hn::PromoteTo(d, loaded);
  } else {
    return hn::And(hn::BitCast(d, hn::ShiftRightSame(loaded, packing.shift)),
                   hn::Set(d, static_cast<Fixed>(packing.max())));
  }
}

template <class D, class V>
HWY_INLINE hn::Vec<D> ToReal(D d, V integers) {
  if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
    return hn::ConvertTo(d, integers);
  } else {
    return hn::PromoteTo(d, integers);
  }
}

template <class D, class T>
HWY_INLINE hn::Vec<D> LoadReals(D d, const T* words, const Packing& packing) {
  const auto bits = LoadBits32(d, words, packing);
  return ToReal(d, sizeof(T) == 1 ? bits : hn::ShiftRightSame(bits, packing.shift));
}

// Fixed-point values as floats, still in their own unit.
template <class D>
HWY_INLINE hn::Vec<D> LoadFixed(D d, const std::byte* values, int i) {
  const auto loaded = hn::LoadU(hn::Rebind<Fixed, D>(), As<Fixed>(values) + i);
  return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), loaded));
}

template <class D>
HWY_INLINE hn::Vec<D> Saturate(D d, hn::Vec<D> values, int max) {
  return hn::Min(hn::Max(values, hn::Zero(d)), hn::Set(d, static_cast<hn::TFromD<D>>(max)));
}

// Of fixed-point values, whose sum would overflow. It rounds up.
template <class V>
HWY_INLINE V Mean(V first, V second) {
  const hn::DFromV<V> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  return hn::BitCast(d, hn::AverageRound(hn::BitCast(du, first), hn::BitCast(du, second)));
}

// 8-bit codes as Q15 shares of full scale, which is 128.5 times each.
template <class V>
HWY_INLINE V Shares(V codes) {
  return hn::Add(hn::ShiftLeft<7>(codes), hn::ShiftRight<1>(codes));
}

// Adding this to a float below 2^22 leaves the nearest integer in its low bits. NearestInt would
// take four instructions more, against an overflow that cannot happen here.
inline constexpr float kRounder = 0x1.8p23F;

// The lower 16 bits of each lane are those of the nearest integer.
template <class V>
HWY_INLINE auto RoundedBits(V floats) {
  const hn::DFromV<V> d;
  return hn::BitCast(hn::RebindToSigned<decltype(d)>(), hn::Add(floats, hn::Set(d, kRounder)));
}

// Rounds to the nearest integer, ties to even.
template <class D>
HWY_INLINE auto ToInteger(D /*d*/, hn::Vec<D> reals) {
  if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
    const hn::RebindToSigned<D> di;
    return hn::Sub(RoundedBits(reals), hn::Set(di, std::bit_cast<std::int32_t>(kRounder)));
  } else {
    return hn::DemoteTo(hn::Rebind<std::int32_t, D>(), hn::Round(reals));
  }
}

// Drops the fraction of fixed-point values to which a half has been added.
template <class D>
HWY_INLINE hn::Vec<D> ShiftToCodes(D d, hn::Vec<D> values, int bits, bool ties_to_even) {
  if (HWY_UNLIKELY(ties_to_even)) {
    values = hn::Sub(values, hn::And(hn::ShiftRightSame(values, bits), hn::Set(d, 1)));
  }
  return hn::ShiftRightSame(values, bits);
}

// Replaces the bits of `mask`.
template <class D, class T>
HWY_INLINE void StoreBits(D d, hn::Vec<D> bits, hn::Vec<D> mask, T* out) {
  hn::StoreU(hn::Or(hn::And(mask, bits), hn::AndNot(mask, hn::LoadU(d, out))), d, out);
}

// Stores codes that are in range, from 16-bit or 32-bit lanes.
template <class D, class V, class T>
HWY_INLINE void StoreCodes(D /*d*/, V codes, const Packing& packing, T* words) {
  const hn::Rebind<T, D> dt;
  hn::Vec<decltype(dt)> narrow;
  if constexpr (sizeof(hn::TFromV<V>) == sizeof(T)) {
    narrow = hn::BitCast(dt, codes);
  } else {
    narrow = hn::DemoteTo(dt, codes);
  }
  if constexpr (std::is_same_v<T, Uint16>) {
    narrow = hn::ShiftLeftSame(narrow, packing.shift);
    if (packing.shared) return StoreBits(dt, narrow, hn::Set(dt, packing.mask()), words);
  }
  hn::StoreU(narrow, dt, words);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
