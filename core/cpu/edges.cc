#include "core/cpu/edges.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/model/border.h"

namespace gaussianpsf {
namespace {

// Writes a code as a sample of any type.
void StoreCode(int code, Sample sample, const Packing& packing, std::byte* out) {
  const auto store = [out](auto value) { std::memcpy(out, &value, sizeof value); };
  switch (sample) {
    case Sample::kByte:
      return store(static_cast<std::uint8_t>(code));
    case Sample::kUint16:
      return store(static_cast<std::uint16_t>(code << packing.shift));
    case Sample::kFixed:
      return store(static_cast<std::int16_t>(code << FixedBits(packing.bits)));
    case Sample::kFloat:
      return store(static_cast<float>(code));
    case Sample::kDouble:
      return store(static_cast<double>(code));
  }
}

// Takes the sources of the bytes in turn, and makes pieces of them.
class Cutter {
 public:
  Cutter(Piece* out, int source_bytes, std::ptrdiff_t to)
      : out_(out),
        last_from_(std::max(0, source_bytes - Piece::kBytes)),
        to_(static_cast<int>(to)) {}

  // Pixels of `pixel` bytes, of which the source's first is number `first`.
  void Add(Run run, int pixel, int first) {
    const bool blank = run.source == Run::kBlank;
    const int block = Piece::kBytes / pixel;
    const bool repeats = block * pixel == Piece::kBytes;
    for (int i = 0; i < run.length;) {
      if (repeats && count_ == 0 && i >= block && i + block <= run.length) {
        if (!blank) Repeat(run.step * Piece::kBytes);
        to_ += Piece::kBytes;
        i += block;
        continue;
      }
      const int start = (run.source + i++ * run.step - first) * pixel;
      for (int byte = 0; byte < pixel; ++byte) Add(blank ? kNone : start + byte);
    }
  }

  // Whole rows of words, in which each layer has its own border.
  void AddPacked422(const TileSetup& tile, Span columns) {
    for (int x = columns.begin; x < columns.end; ++x) {
      for (int byte = 0; byte < 2; ++byte) {
        const int words = tile.context.layer.channels[byte].role == kLuma ? 1 : 2;
        const int source =
            RunAt(tile.context.borders.x, FloorDiv(x, words), tile.plane.width / words).source;
        Add(source == Run::kBlank ? kNone : 2 * (source * words + FloorMod(x, words)) + byte);
      }
    }
  }

  // Returns the end of the pieces.
  Piece* Flush() {
    std::fill(sources_.begin() + std::exchange(count_, 0), sources_.end(), kNone);
    for (int least = std::ranges::min(sources_); least != kNone;) {
      Piece piece{std::min(least, last_from_), to_, {}};
      least = kNone;
      for (int i = 0; i < Piece::kBytes; ++i) {
        const int index = sources_[i] - piece.from;
        const bool taken = static_cast<unsigned>(index) < Piece::kBytes;
        piece.indices[i] = static_cast<std::int8_t>(taken ? index : Piece::kKeep);
        least = std::min(least, index >= Piece::kBytes ? sources_[i] : kNone);
      }
      *out_++ = piece;
    }
    to_ += Piece::kBytes;
    return out_;
  }

 private:
  static constexpr int kNone = std::numeric_limits<int>::max();

  void Add(int source) {
    sources_[count_++] = source;
    if (count_ == Piece::kBytes) Flush();
  }

  // Within a run, each piece is like the one before.
  void Repeat(int further) {
    *out_ = {out_[-1].from + further, to_, out_[-1].indices};
    ++out_;
  }

  Piece* out_;
  int last_from_;
  int to_;
  std::array<int, Piece::kBytes> sources_ = {};
  std::ptrdiff_t count_ = 0;
};

}  // namespace

Span Shown(const TileSetup& tile, Span columns) {
  const int nearest = std::clamp(columns.begin, 0, tile.plane.width - 1);
  Span shown{nearest, nearest + 1};
  ForEachRun(tile.context.borders.x, columns, tile.plane.width, [&](Run run) {
    if (run.source != Run::kBlank) shown = Hull(shown, run.sources());
  });
  return shown;
}

Edges::Edges(const TileSetup& tile, RowFormat format, Span held, std::array<Part, 2> parts)
    : copy_(BestShuffles().copy_pieces),
      format_(format),
      held_bytes_(held.size() * format.pixel_bytes()),
      parts_(parts) {
  const int pixel = format.pixel_bytes();
  // What a run gives to one block of bytes comes from at most two.
  int most = 0;
  for (const Part& part : parts) {
    ForEachRun(tile.context.borders.x, part.columns, tile.plane.width,
               [&](Run run) { most += 2 * (CeilDiv(run.length * pixel, Piece::kBytes) + 1); });
  }
  if (most == 0) return;
  // The layers of packed 4:2:2 have runs of their own.
  Piece* const first =
      tile.arena.Array<Piece>(IsPacked422(tile.context.layer) ? 2 * most : most).data();
  Piece* end = first;
  for (const Part& part : parts) {
    Cutter cutter(end, held_bytes_, part.to);
    if (IsPacked422(tile.context.layer)) {
      cutter.AddPacked422(tile, part.columns);
    } else {
      ForEachRun(tile.context.borders.x, part.columns, tile.plane.width,
                 [&](Run run) { cutter.Add(run, pixel, held.begin); });
    }
    end = cutter.Flush();
  }
  pieces_ = {first, end};
}

void Edges::Blacken(const TileSetup& tile, int line, std::byte* out) const {
  if (tile.context.borders.x != Border::kBlack) return;
  const Layer& layer = tile.context.layer;
  for (const Part& part : parts_) {
    if (part.columns.empty()) continue;
    std::ptrdiff_t pixel_bytes = 0;
    for (int i = 0; i < format_.interleave; ++i, pixel_bytes += SizeOf(format_.sample)) {
      // Decoded lines have had their zero taken off, or their weight.
      const int black = tile.context.coding ? 0 : layer.channels[line + i].zero;
      StoreCode(black, format_.sample, layer.packing, out + part.to + pixel_bytes);
    }
    RepeatPixel(out + part.to, pixel_bytes, part.columns.size());
  }
}

}  // namespace gaussianpsf
