// Kernels that select samples, or bits of them.
#if defined(GAUSSIANPSF_MASK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_MASK_INL_H_
#undef GAUSSIANPSF_MASK_INL_H_
#else
#define GAUSSIANPSF_MASK_INL_H_
#endif

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

inline void CopyBits(const std::byte* in, std::byte* out, std::uint16_t mask, int count) {
  ForEachVector<Word>(count, [=](auto d, int i) HWY_ATTR {
    StoreBits(d, hn::LoadU(d, As<Word>(in) + i), hn::Set(d, mask), As<Word>(out) + i);
  });
}

inline void Cover(std::int16_t* last_rows, int row, int count) {
  const auto last = static_cast<std::int16_t>(row);
  ForEachVector<std::int16_t>(count, [=](auto d, int i) HWY_ATTR {
    hn::StoreU(hn::Max(hn::LoadU(d, last_rows + i), hn::Set(d, last)), d, last_rows + i);
  });
}

inline void Restore(const std::byte* in, std::byte* out, const Packing& packing,
                    const std::int16_t* last_rows, int row, bool covered, int count) {
  const auto chosen = [=](auto d, int i) HWY_ATTR {
    const auto past = hn::Lt(hn::LoadU(d, last_rows + i), hn::Set(d, static_cast<Fixed>(row)));
    return hn::Xor(hn::VecFromMask(d, past), hn::Set(d, covered ? -1 : 0));
  };
  if (packing.word_bytes == 1) {
    ForEachVector<std::int16_t>(count, [=](auto d, int i) HWY_ATTR {
      const hn::Rebind<std::int8_t, decltype(d)> bytes;
      StoreBits(bytes, hn::LoadU(bytes, As<std::int8_t>(in) + i), hn::DemoteTo(bytes, chosen(d, i)),
                As<std::int8_t>(out) + i);
    });
    return;
  }
  const auto bits = static_cast<std::int16_t>(packing.shared ? packing.mask() : -1);
  ForEachVector<std::int16_t>(count, [=](auto d, int i) HWY_ATTR {
    StoreBits(d, hn::LoadU(d, As<std::int16_t>(in) + i), hn::And(chosen(d, i), hn::Set(d, bits)),
              As<std::int16_t>(out) + i);
  });
}

inline std::uint64_t CommonBits(const std::byte* in, int count) {
  const hn::ScalableTag<std::uint64_t> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  auto bits = hn::Not(hn::Zero(d));
  int i = 0;
  HWY_UNROLL(4)
  for (; i + lanes <= count; i += lanes) {
    bits = hn::And(bits, hn::LoadU(d, As<std::uint64_t>(in) + i));
  }
  std::array<std::uint64_t, hn::MaxLanes(decltype(d)())> words;
  hn::StoreU(bits, d, words.data());
  std::uint64_t common = ~std::uint64_t{0};
  for (const std::uint64_t word : words) common &= word;
  const hn::CappedTag<std::uint64_t, 1> one;
  for (; i < count; ++i) common &= hn::GetLane(hn::LoadU(one, As<std::uint64_t>(in) + i));
  return common;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
