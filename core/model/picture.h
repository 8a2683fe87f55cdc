// How pixels lie in memory, in terms that name no format.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/model/curve.h"
#include "core/model/geometry.h"

namespace gaussianpsf {

static_assert(std::endian::native == std::endian::little, "16-bit words are read as they lie");

inline constexpr int kMaxChannels = 4;
inline constexpr int kMaxExtent = 32768;

// What a channel means. Each is a bit, so that a set of them selects channels.
enum Role : std::uint32_t {
  kPadding = 0,
  kLuma = 1U << 0U,
  kChromaU = 1U << 1U,
  kChromaV = 1U << 2U,
  kRed = 1U << 3U,
  kGreen = 1U << 4U,
  kBlue = 1U << 5U,
  kAlpha = 1U << 6U,
};
inline constexpr std::uint32_t kAllRoles = 2 * kAlpha - 1;

constexpr bool IsColour(Role role) { return role != kPadding && role != kAlpha; }

// A sample is `bits` bits, `shift` bits up in a word of one or two bytes: at its bottom or its top.
struct Packing {
  int word_bytes = 1;
  int bits = 8;
  int shift = 0;
  // The word's other bits are another layer's samples, and must be kept. Otherwise they become 0.
  bool shared = false;

  [[nodiscard]] constexpr int max() const { return (1 << bits) - 1; }
  [[nodiscard]] constexpr std::uint16_t mask() const {
    return static_cast<std::uint16_t>(max() << shift);
  }
  bool operator==(const Packing&) const = default;
};

struct Channel {
  Role role = kPadding;
  int zero = 0;  // The code of black, or of neutral chroma.

  bool operator==(const Channel&) const = default;
};

// Channels of one size, interleaved in consecutive words. Packed 4:2:2 mixes
// sizes, so it is two layers that share their words, a byte each, with chroma first.
struct Layer {
  Packing packing;
  int subsampling_x = 1;
  int subsampling_y = 1;
  std::vector<Channel> channels;
  std::shared_ptr<const Curve> curve;  // If set, its colour is filtered as light.

  [[nodiscard]] int interleave() const { return static_cast<int>(channels.size()); }
  [[nodiscard]] std::ptrdiff_t Bytes(std::ptrdiff_t pixels) const {
    return pixels * interleave() * packing.word_bytes;
  }
  bool operator==(const Layer&) const = default;
};

// One channel of one of a layout's layers.
struct ChannelId {
  int layer;
  int channel;
};

struct Layout {
  std::vector<Layer> layers;
  // The usual size of a picture. It guides the choice of method; any size is filtered correctly.
  int width = 0;
  int height = 0;

  bool operator==(const Layout&) const = default;
};

template <class Byte>
struct View {
  Byte* data = nullptr;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] Byte* At(int row, std::ptrdiff_t byte = 0) const {
    return data + row * stride + byte;
  }
};

// Where one layer is read and written. The two must not overlap.
struct Plane {
  View<const std::byte> in;
  View<std::byte> out;
  int width = 0;
  int height = 0;
};

// One plane for each of the layout's layers.
using Planes = std::array<Plane, kMaxChannels>;

enum class Scan { kProgressive, kInterleaved, kTopField, kBottomField };

struct Picture {
  Planes planes;
  Scan scan = Scan::kProgressive;
};

// Fills the row with copies of its first pixel.
void RepeatPixel(std::byte* row, std::ptrdiff_t pixel_bytes, int pixels);

// Sets each channel to its zero.
void FillBlack(const Layer& layer, View<std::byte> view, Rect area);

}  // namespace gaussianpsf
