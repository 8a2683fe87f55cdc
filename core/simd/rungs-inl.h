// The two ends of a ladder of 8-bit codes: halving across on bytes, and doubling across. Their
// splines are of order 3, 5 or 7, and their pixels have 1, 2 or 4 channels.
#if defined(GAUSSIANPSF_RUNGS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_RUNGS_INL_H_
#undef GAUSSIANPSF_RUNGS_INL_H_
#else
#define GAUSSIANPSF_RUNGS_INL_H_
#endif

#include <bit>

#include "core/model/cache.h"
#include "core/simd/outlet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// A shuffle within 16-byte blocks, whose byte i comes from source(i).
template <class Source>
constexpr std::array<Byte, 16> Shuffle(const Source& source) {
  std::array<Byte, 16> indices = {};
  for (int i = 0; i < 16; ++i) indices[i] = static_cast<Byte>(source(i));
  return indices;
}

// These two are for pixels of 2^n bytes. This brings each channel of two pixels side by side.
constexpr std::array<Byte, 16> Pairing(int pixel) {
  return Shuffle([=](int i) { return (i / 2 / pixel * 2 + i % 2) * pixel + i / 2 % pixel; });
}

// And this takes pixels from the two halves of a block in turn.
constexpr std::array<Byte, 16> Weaving(int pixel) {
  return Shuffle([=](int i) { return i / pixel % 2 * 8 + i / pixel / 2 * pixel + i % pixel; });
}

alignas(16) inline constexpr std::array kPairings = {Pairing(1), Pairing(2), Pairing(4)};
alignas(16) inline constexpr std::array kWeavings = {Weaving(1), Weaving(2), Weaving(4),
                                                     Weaving(8)};

HWY_INLINE ByteVec LoadShuffle(std::span<const std::array<Byte, 16>> shuffles, int pixel) {
  return hn::LoadDup128(Bytes(), shuffles[std::countr_zero(static_cast<unsigned>(pixel))].data());
}

// The samples that one turn of these loops makes or takes.
inline constexpr std::ptrdiff_t kTwoOfWords = std::ptrdiff_t{2} * kVectorWords;

// A byte multiply-add filters and drops every other pixel at once. It is exact, since a spline's
// weights are small integers.
template <int kPairs, bool kInterleaved>
void Halve(const Taps& spline, const ByteRows& in, std::byte* out) {
  const std::ptrdiff_t pixel = kInterleaved ? in.pixel_bytes : 1;
  const std::ptrdiff_t next_row = in.next_row;
  [[maybe_unused]] const ByteVec pairing = LoadShuffle(kPairings, in.pixel_bytes);
  const auto whole = [&](int j) { return spline.q15[std::min(j, 2 * kPairs - 1 - j)] >> 9; };
  Vecs<Words, kPairs> weights;
  HWY_UNROLL(4)
  for (int j = 0; j < kPairs; ++j) weights[j] = PairWeights(whole(2 * j), whole(2 * j + 1));

  for (const ByteRows::Part& part : in.parts) {
    const Byte* row = As<Byte>(in.Start(part, 0)) + (1 - kPairs) * pixel;
    Fixed* halved = As<Fixed>(out) + part.bytes.begin / 2;
    const auto make = [&](std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
      WordVec sum = hn::Zero(Words());
      HWY_UNROLL(4)
      for (int j = 0; j < kPairs; ++j) {
        const Byte* at = row + 2 * (i + j * pixel);
#if HWY_TARGET == HWY_SCALAR
        at -= i % pixel;
        const WordVec pairs = Paired(0, hn::LoadU(Bytes(), at), hn::LoadU(Bytes(), at + pixel));
#else
        const ByteVec bytes = hn::LoadU(Bytes(), at);
        const WordVec pairs =
            hn::BitCast(Words(), kInterleaved ? hn::TableLookupBytes(bytes, pairing) : bytes);
#endif
        sum = hn::Add(sum, WeighPairs(pairs, weights[j]));
      }
      hn::StoreU(sum, Words(), halved + i);
    };
    const std::ptrdiff_t count = part.bytes.size() / 2;
    std::ptrdiff_t i = 0;
    for (; i + kVectorWords < count; i += kTwoOfWords) {
      Prefetch(row + 2 * i, next_row, kTwoVectors);
      make(i);
      make(i + kVectorWords);
    }
    if (i < count) make(i);
  }
}

// Stores the even and the odd pixels that come of samples i and on, in turn.
template <class Out>
HWY_INLINE void StoreWoven(const Outlet<Out>& outlet, WordVec even, WordVec odd,
                           [[maybe_unused]] ByteVec weaving, [[maybe_unused]] int interleave,
                           Out* row, std::ptrdiff_t i) {
#if HWY_TARGET == HWY_SCALAR
  Widened first = {even};
  Widened second = {odd};
  outlet.Store(first, row + 2 * i - i % interleave);
  outlet.Store(second, row + 2 * i - i % interleave + interleave);
#else
  if constexpr (std::is_same_v<Out, Byte>) {
    Widened phases = {even, odd};
    outlet.Round(phases);
    hn::StoreU(hn::TableLookupBytes(Packed(phases), weaving), Bytes(), row + 2 * i);
  } else {
    const hn::Repartition<std::uint64_t, Words> d;
    const auto weave = [&](auto both) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::BitCast(Words(), hn::TableLookupBytes(hn::BitCast(Bytes(), both), weaving));
    };
    Widened woven = {weave(hn::InterleaveLower(d, hn::BitCast(d, even), hn::BitCast(d, odd))),
                     weave(hn::InterleaveUpper(d, hn::BitCast(d, even), hn::BitCast(d, odd)))};
    outlet.Store(woven, row + 2 * i);
  }
#endif
}

// The odd pixels' taps are the mirror image of the even ones'.
template <int kTaps, class Out>
void Double(const Doubling& row, std::byte* out) {
  constexpr int kReach = kTaps / 2;
  const int interleave = row.interleave;
  const std::ptrdiff_t next_row = row.next_row;
  const std::ptrdiff_t last = row.count - kVectorWords;
  std::array<const Fixed*, 2 * kReach + 1> starts;
  HWY_UNROLL(5)
  for (int j = 0; j <= 2 * kReach; ++j) {
    starts[j] = As<Fixed>(row.in) + std::ptrdiff_t{j - kReach} * interleave;
  }
  const Outlet<Out> outlet(row.packing);
  const ByteVec weaving = LoadShuffle(kWeavings, interleave * static_cast<int>(sizeof(Out)));
  Vecs<Words, kTaps> weights;
  HWY_UNROLL(4)
  for (int j = 0; j < kTaps; ++j) weights[j] = hn::Set(Words(), row.even->q15[j]);

  const auto make = [&](std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
    Vecs<Words, 2 * kReach + 1> samples;
    HWY_UNROLL(5)
    for (int j = 0; j <= 2 * kReach; ++j) {
      const bool twice = j != kReach && j < kTaps && 2 * kReach - j < kTaps;
      samples[j] = twice ? LoadOnce(Words(), starts[j] + i) : hn::LoadU(Words(), starts[j] + i);
    }
    WordVec even = outlet.Offset(hn::MulFixedPoint15(samples[kReach], weights[kReach]));
    WordVec odd = even;
    HWY_UNROLL(4)
    for (int j = 0; j < kTaps; ++j) {
      if (j == kReach) continue;
      even = hn::Add(even, hn::MulFixedPoint15(samples[j], weights[j]));
      odd = hn::Add(odd, hn::MulFixedPoint15(samples[2 * kReach - j], weights[j]));
    }
    StoreWoven(outlet, even, odd, weaving, interleave, As<Out>(out), i);
  };
  std::ptrdiff_t i = 0;
  for (; i < last - kVectorWords; i += kTwoOfWords) {
    if constexpr (kIsPicture<Out>) {
      Prefetch(As<Out>(out) + 2 * i, next_row, 2 * kTwoOfWords * sizeof(Out));
    }
    make(i);
    make(i + kVectorWords);
  }
  for (; i < row.count; i += kVectorWords) make(std::min(i, last));
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
