// Kernels on the bits of words, and on how a value is stored.
#if defined(GAUSSIANPSF_BITS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BITS_INL_H_
#undef GAUSSIANPSF_BITS_INL_H_
#else
#define GAUSSIANPSF_BITS_INL_H_
#endif

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

inline void CopyBits(const std::byte* in, std::byte* out, std::uint16_t mask, int count) {
  ForEachVector<Word>(count, [=](auto d, int i) HWY_ATTR {
    StoreBits(d, hn::LoadU(d, As<Word>(in) + i), hn::Set(d, mask), As<Word>(out) + i);
  });
}

inline void Convert(const std::byte* in, Sample from, Sample to, int bits, std::byte* out,
                    int count) {
  if (from == Sample::kDouble || to == Sample::kDouble) {
    return ForEachVector<double>(count, [=](auto d, int i) HWY_ATTR {
      const hn::Rebind<float, decltype(d)> narrow;
      if (to == Sample::kDouble) {
        hn::StoreU(hn::PromoteTo(d, hn::LoadU(narrow, As<float>(in) + i)), d, As<double>(out) + i);
      } else {
        const auto wide = hn::LoadU(d, As<double>(in) + i);
        hn::StoreU(hn::DemoteTo(narrow, wide), narrow, As<float>(out) + i);
      }
    });
  }
  const auto one = static_cast<float>(1 << FixedBits(bits));
  if (from == Sample::kFixed) {
    return ForEachVector<float>(count, [=](auto d, int i) HWY_ATTR {
      hn::StoreU(hn::Mul(LoadFixed(d, in, i), hn::Set(d, 1 / one)), d, As<float>(out) + i);
    });
  }
  ForEachVector<float>(count, [=](auto d, int i) HWY_ATTR {
    const hn::Rebind<Fixed, decltype(d)> narrow;
    const auto units = hn::Mul(hn::LoadU(d, As<float>(in) + i), hn::Set(d, one));
    hn::StoreU(hn::DemoteTo(narrow, ToInteger(d, units)), narrow, As<Fixed>(out) + i);
  });
}

inline std::uint64_t DifferingBits(const std::byte* in, std::uint64_t pattern, int count) {
  const hn::ScalableTag<std::uint64_t> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  auto bits = hn::Zero(d);
  int i = 0;
  HWY_UNROLL(4)
  for (; i + lanes <= count; i += lanes) {
    bits = hn::Or(bits, hn::Xor(hn::LoadU(d, As<std::uint64_t>(in) + i), hn::Set(d, pattern)));
  }
  std::array<std::uint64_t, hn::MaxLanes(decltype(d)())> words;
  hn::StoreU(bits, d, words.data());
  std::uint64_t differing = 0;
  for (const std::uint64_t word : words) differing |= word;
  const hn::CappedTag<std::uint64_t, 1> one;
  for (; i < count; ++i) {
    differing |= hn::GetLane(hn::LoadU(one, As<std::uint64_t>(in) + i)) ^ pattern;
  }
  return differing;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
