// Both ends of a mixed pass: channels to lines, and blurred lines back to channels.
#pragma once

#include "core/run/job.h"
#include "core/run/stage.h"

namespace gaussianpsf {

class Mixer final : public Decoder {
 public:
  // `lane` is the type of the lines. The mixer lasts as long as what it took of the arena.
  Mixer(const Job& job, const Pass& pass, Sample lane, Arena& arena);

  void Decode(int y, Span columns, Lines out) override;
  // `own` is the coverage of the row, which has this extent. Lines of fixed point may be changed.
  // Returns the columns where those are too coarse, as their blurred coverage is faint.
  Span Encode(int y, Span columns, Lines blurred, const std::uint8_t* own, Extent extent);

 private:
  // A row's lines, with the reciprocals of their weights.
  struct Blurred {
    Lines lines;
    const std::byte* for_colour;
    const std::byte* for_alpha;
    const std::uint8_t* coverage;
  };

  // Whether a row of so many pixels goes through the PixelKernels.
  [[nodiscard]] bool Fuses(int count) const { return fuses_ && count >= kernels_.vector_bytes; }
  [[nodiscard]] PixelKernels KernelsOf(std::size_t place) const;
  [[nodiscard]] WeightedPixels PixelsOf(std::size_t place, int y, Span columns, Lines lines,
                                        const std::uint8_t* coverage) const;
  [[nodiscard]] Span Faint(Span columns, Lines blurred, const std::uint8_t* coverage) const;
  void Invert(Blurred& row, int count) const;
  void Divide(Lines lines, int count) const;
  void EncodeLayer(std::size_t place, int y, Span columns, const Blurred& blurred);
  [[nodiscard]] bool IsQuick(const Layer& layer, int channel) const;
  // A layer's input, with each channel in a line of its own.
  ConstLinePointers Channels(int layer, int y, Span columns);
  void WeighBlocks(ChannelId alpha, int y, Span columns, const std::byte* weights,
                   std::byte* out) const;
  void Merge(const ConstLinePointers& channels, int layer, int y, Span columns);

  const Pass& pass_;
  const Mix& mix_;
  const Layout& layout_;
  const Planes& planes_;
  const RowKernels& kernels_;
  Sample lane_;
  MixKernels mix_kernels_;
  bool fuses_;
  CoverageReader coverage_;
  // Each has room for a whole row.
  LinePointers in_ = {};
  LinePointers out_ = {};
  std::array<std::byte*, 2> reciprocals_ = {};
  std::byte* shared_ = nullptr;
};

}  // namespace gaussianpsf
