// Shuffles within 16-byte blocks, for pixels of 1, 2, 4 or 8 bytes.
#if defined(GAUSSIANPSF_BLOCK_SHUFFLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BLOCK_SHUFFLE_INL_H_
#undef GAUSSIANPSF_BLOCK_SHUFFLE_INL_H_
#else
#define GAUSSIANPSF_BLOCK_SHUFFLE_INL_H_
#endif

#include <array>
#include <bit>

#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

using BlockShuffles = std::array<std::array<Byte, 16>, 4>;

// Byte i comes from source(i, pixel).
template <class Source>
constexpr BlockShuffles ShufflesBy(const Source& source) {
  BlockShuffles shuffles = {};
  for (int n = 0; n < 4; ++n) {
    for (int i = 0; i < 16; ++i) shuffles[n][i] = static_cast<Byte>(source(i, 1 << n));
  }
  return shuffles;
}

HWY_INLINE ByteVec LoadShuffle(const BlockShuffles& shuffles, int pixel) {
  return hn::LoadDup128(Bytes(), shuffles[std::countr_zero(static_cast<unsigned>(pixel))].data());
}

// The samples that one turn of a loop makes or takes.
inline constexpr std::ptrdiff_t kTwoInt16Vecs = std::ptrdiff_t{2} * kInt16Lanes;

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
