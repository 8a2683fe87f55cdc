#include "core/cpu/uniformity.h"

#include <algorithm>
#include <cstring>

namespace gaussianpsf {
namespace {

std::uint64_t BitsAt(const std::byte* word, const Packing& packing) {
  std::uint16_t bits = 0;
  std::memcpy(&bits, word, packing.word_bytes);
  return bits & packing.mask();
}

}  // namespace

bool IsUniform(const Layout& layout, const Planes& planes, ChannelId alpha, Rect area) {
  const Layer& layer = layout.layers[alpha.layer];
  const View<const std::byte>& in = planes[alpha.layer].in;
  const std::ptrdiff_t first = std::ptrdiff_t{alpha.channel} * layer.packing.word_bytes;
  // A pixel with alpha is 1, 2, 4 or 8 bytes, so one 64-bit mask fits every part of the row.
  std::uint64_t places = 0;
  for (std::ptrdiff_t byte = first; byte < 8; byte += layer.Bytes(1)) {
    places |= std::uint64_t{1} << (8 * byte);
  }
  const std::uint64_t pattern = places * BitsAt(in.data + first, layer.packing);
  const std::ptrdiff_t bytes = layer.Bytes(area.x.size());
  for (int y = area.y.begin; y < area.y.end; ++y) {
    const std::byte* row = in.At(y, layer.Bytes(area.x.begin));
    std::uint64_t bits = BestShuffles().differing_bits(row, pattern, static_cast<int>(bytes / 8));
    if (bytes % 8 != 0) {
      std::uint64_t tail = pattern;
      std::memcpy(&tail, row + bytes - bytes % 8, bytes % 8);
      bits |= tail ^ pattern;
    }
    if ((bits & places * layer.packing.mask()) != 0) return false;
  }
  return true;
}

bool CheckGuess(const Job& job, int layer, Rect area) {
  if (job.alpha && job.alpha->layer == layer && !area.empty() &&
      !IsUniform(job.layout, job.planes, *job.alpha, area)) {
    job.refuted = true;
  }
  return !job.refuted;
}

bool MayBeFlat(const Layout& layout, const Planes& planes) {
  // One channel will do, but not chroma, which is flat in any grey picture.
  const auto found = std::ranges::min_element(layout.layers, {}, &Layer::subsampling_x);
  const Layer& layer = *found;
  const Plane& plane = planes[found - layout.layers.begin()];
  const auto colour = std::ranges::find_if(layer.channels, IsColour, &Channel::role);
  if (colour == layer.channels.end() || plane.height == 0) return true;
  const std::ptrdiff_t first = (colour - layer.channels.begin()) * layer.packing.word_bytes;
  const std::uint64_t level = BitsAt(plane.in.data + first, layer.packing);
  // From the middle, as a film has bars above and below.
  for (int i = 0; i < plane.height; ++i) {
    const std::byte* row = plane.in.At((plane.height / 2 + i) % plane.height, first);
    for (int x = 0; x < plane.width; ++x) {
      if (BitsAt(row + layer.Bytes(x), layer.packing) != level) return false;
    }
  }
  return true;
}

}  // namespace gaussianpsf
