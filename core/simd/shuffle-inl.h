// Kernels that move samples and compute nothing.
#if defined(GAUSSIANPSF_SHUFFLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SHUFFLE_INL_H_
#undef GAUSSIANPSF_SHUFFLE_INL_H_
#else
#define GAUSSIANPSF_SHUFFLE_INL_H_
#endif

#include <cstring>

#include "core/model/cache.h"
#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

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
inline constexpr std::ptrdiff_t kWide = 16;

inline void CopyWide(const std::byte* in, int in_step, std::byte* out, int out_step, int count) {
  for (int i = 0; i < count; ++i) {
    std::memcpy(out + kWide * out_step * i, in + kWide * in_step * i, kWide);
  }
}

inline void Split(const std::byte* in, const LinePointers& out, int ways, int bytes, int count) {
  if (ways == 1) {
    std::memcpy(out[0], in, static_cast<std::size_t>(bytes) * count);
    return;
  }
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

inline void Merge(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count) {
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

template <class T, bool kOdd>
void Pick(const std::byte* in, std::ptrdiff_t next_row, std::byte* out, int count) {
  ForEachVector<T>(count, [=](auto d, std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
    const T* pairs = As<T>(in) + 2 * i;
    if constexpr (kIsPicture<T>) Prefetch(pairs, next_row, kTwoVectors);
    Vecs<decltype(d), 2> both;
    hn::LoadInterleaved2(d, pairs, both[0], both[1]);
    hn::StoreU(both[kOdd ? 1 : 0], d, As<T>(out) + i);
  });
}

inline PickKernel ChoosePick(Sample sample, bool odd) {
  if (sample == Sample::kByte) return odd ? &Pick<Byte, true> : &Pick<Byte, false>;
  return odd ? &Pick<Fixed, true> : &Pick<Fixed, false>;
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

inline void CopyPieces(std::span<const Piece> pieces, std::span<const std::byte* const> in,
                       [[maybe_unused]] int in_bytes, View<std::byte> out) {
#if HWY_TARGET != HWY_SCALAR
  if (in_bytes >= Piece::kBytes) {
    return in.size() == 1 ? ShufflePieces<1>(pieces, in.data(), out)
                          : ShufflePieces<kNarrowRows>(pieces, in.data(), out);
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

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
