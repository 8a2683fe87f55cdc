#include "core/simd/shuffles.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/shuffles.cc"
#include <hwy/foreach_target.h>

#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Calls body(T(), ways) with an unsigned T of `bytes` bytes, and `ways` (2 to 4) as a constant.
template <class Body>
HWY_INLINE void WithShape(int ways, int bytes, const Body& body) {
  const auto with_ways = [&](auto type) HWY_ATTR {
    if (ways == 2) return body(type, std::integral_constant<int, 2>());
    if (ways == 3) return body(type, std::integral_constant<int, 3>());
    return body(type, std::integral_constant<int, 4>());
  };
  if (bytes == 1) return with_ways(std::uint8_t{});
  if (bytes == 2) return with_ways(std::uint16_t{});
  if (bytes == 4) return with_ways(std::uint32_t{});
  return with_ways(std::uint64_t{});
}

template <int kWays, class D, class T>
HWY_INLINE void SplitVector(D d, const T* in, const LinePointers& out, std::ptrdiff_t i) {
  Vecs<D, kMaxChannels> v;
  if constexpr (kWays == 2) hn::LoadInterleaved2(d, in + i * kWays, v[0], v[1]);
  if constexpr (kWays == 3) hn::LoadInterleaved3(d, in + i * kWays, v[0], v[1], v[2]);
  if constexpr (kWays == 4) hn::LoadInterleaved4(d, in + i * kWays, v[0], v[1], v[2], v[3]);
  HWY_UNROLL(4)
  for (int way = 0; way < kWays; ++way) hn::StoreU(v[way], d, As<T>(out[way]) + i);
}

template <int kWays, class D, class T>
HWY_INLINE void MergeVector(D d, const ConstLinePointers& in, T* out, std::ptrdiff_t i) {
  Vecs<D, kMaxChannels> v;
  HWY_UNROLL(4)
  for (int way = 0; way < kWays; ++way) v[way] = hn::LoadU(d, As<T>(in[way]) + i);
  if constexpr (kWays == 2) hn::StoreInterleaved2(v[0], v[1], d, out + i * kWays);
  if constexpr (kWays == 3) hn::StoreInterleaved3(v[0], v[1], v[2], d, out + i * kWays);
  if constexpr (kWays == 4) hn::StoreInterleaved4(v[0], v[1], v[2], v[3], d, out + i * kWays);
}

// Four floats, which no lane holds.
constexpr std::ptrdiff_t kWide = 16;

void CopyWide(const std::byte* in, int in_step, std::byte* out, int out_step, int count) {
  for (int i = 0; i < count; ++i) {
    std::memcpy(out + kWide * out_step * i, in + kWide * in_step * i, kWide);
  }
}

void Split(const std::byte* in, const LinePointers& out, int ways, int bytes, int count) {
  if (bytes == kWide) {
    for (int way = 0; way < ways; ++way) CopyWide(in + way * kWide, ways, out[way], 1, count);
    return;
  }
  WithShape(ways, bytes, [=](auto type, auto constant) HWY_ATTR {
    using T = decltype(type);
    ForEachVector<T>(count, [=](auto d, int i) HWY_ATTR {
      SplitVector<decltype(constant)::value>(d, As<T>(in), out, i);
    });
  });
}

void Merge(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count) {
  if (bytes == kWide) {
    for (int way = 0; way < ways; ++way) CopyWide(in[way], 1, out + way * kWide, ways, count);
    return;
  }
  WithShape(ways, bytes, [=](auto type, auto constant) HWY_ATTR {
    using T = decltype(type);
    ForEachVector<T>(count, [=](auto d, int i) HWY_ATTR {
      MergeVector<decltype(constant)::value>(d, in, As<T>(out), i);
    });
  });
}

void Pick(const std::byte* in, bool odd, std::ptrdiff_t next_row, std::byte* out, int count) {
  WithFlag(odd, [=](auto second) HWY_ATTR {
    ForEachVector<Byte>(count, [=](auto d, std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
      const Byte* pairs = As<Byte>(in) + 2 * i;
      Prefetch(pairs, next_row, kTwoVectors);
      Vecs<decltype(d), 2> both;
      hn::LoadInterleaved2(d, pairs, both[0], both[1]);
      hn::StoreU(both[second ? 1 : 0], d, As<Byte>(out) + i);
    });
  });
}

#if HWY_TARGET != HWY_SCALAR
template <int kRows>
HWY_INLINE void ShufflePieces(std::span<const Piece> pieces, const std::byte* const* in,
                              View<std::byte> out) {
  const hn::Full128<std::int8_t> d;
  std::array<const std::int8_t*, kRows> rows;
  HWY_UNROLL(4)
  for (int row = 0; row < kRows; ++row) rows[row] = As<std::int8_t>(in[row]);
  for (const Piece& piece : pieces) {
    const auto indices = hn::LoadU(d, piece.indices.data());
    const auto keep = hn::Lt(indices, hn::Zero(d));
    const std::ptrdiff_t from = piece.from;
    const std::ptrdiff_t to = piece.to;
    HWY_UNROLL(4)
    for (int row = 0; row < kRows; ++row) {
      auto* place = As<std::int8_t>(out.At(row, to));
      const auto taken = hn::TableLookupBytesOr0(hn::LoadU(d, rows[row] + from), indices);
      hn::StoreU(hn::IfThenElse(keep, hn::LoadU(d, place), taken), d, place);
    }
  }
}
#endif

void CopyPieces(std::span<const Piece> pieces, std::span<const std::byte* const> in,
                [[maybe_unused]] int in_bytes, View<std::byte> out) {
#if HWY_TARGET != HWY_SCALAR
  if (in_bytes >= Piece::kBytes) {
    return in.size() == 1 ? ShufflePieces<1>(pieces, in.data(), out)
                          : ShufflePieces<4>(pieces, in.data(), out);
  }
#endif
  for (int row = 0; row < std::ssize(in); ++row) {
    for (const Piece& piece : pieces) {
      for (int i = 0; i < Piece::kBytes; ++i) {
        if (piece.indices[i] >= 0) {
          *out.At(row, piece.to + i) = in[row][piece.from + piece.indices[i]];
        }
      }
    }
  }
}

void CopyBits(const std::byte* in, std::byte* out, std::uint16_t mask, int count) {
  ForEachVector<Uint16>(count, [=](auto d, int i) HWY_ATTR {
    StoreBits(d, hn::LoadU(d, As<Uint16>(in) + i), hn::Set(d, mask), As<Uint16>(out) + i);
  });
}

std::uint64_t DifferingBits(const std::byte* in, std::uint64_t pattern, int count) {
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

const Shuffles* Table() {
  static const Shuffles kTable = {
      hwy::TargetName(HWY_TARGET), &Split, &Merge, &Pick, &CopyPieces, &CopyBits, &DifferingBits};
  return &kTable;
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(Table);
const Shuffles& BestShuffles() { return *HWY_DYNAMIC_DISPATCH(Table)(); }

}  // namespace gaussianpsf
#endif
