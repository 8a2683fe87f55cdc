#include "core/model/picture.h"

#include <algorithm>
#include <cstring>

namespace gaussianpsf {

void RepeatPixel(std::byte* row, std::ptrdiff_t pixel_bytes, int pixels) {
  const std::ptrdiff_t end = pixel_bytes * pixels;
  for (std::ptrdiff_t done = pixel_bytes; done < end; done *= 2) {
    std::memcpy(row + done, row, std::min(done, end - done));
  }
}

void FillBlack(const Layer& layer, View<std::byte> view, Rect area) {
  const Packing& packing = layer.packing;
  for (int y = area.y.begin; y < area.y.end; ++y) {
    std::byte* out = view.At(y, layer.Bytes(area.x.begin));
    for (int x = area.x.begin; x < area.x.end; ++x) {
      for (const Channel& channel : layer.channels) {
        int word = 0;
        if (packing.shared) std::memcpy(&word, out, packing.word_bytes);
        word = (word & ~packing.mask()) | channel.zero << packing.shift;
        std::memcpy(out, &word, packing.word_bytes);
        out += packing.word_bytes;
      }
    }
  }
}

}  // namespace gaussianpsf
