// Both ends of a mixed pass: channels to floating-point lines, and blurred lines back to channels.
#pragma once

#include "core/run/chain.h"
#include "core/run/job.h"
#include "core/run/scratch.h"

namespace gaussianpsf {

class Mixer final : public Decoder {
 public:
  // All must outlive the pass.
  void Start(const Job& job, const Pass& pass, const Mix& mix);

  void Decode(int y, Span columns, Lines out) override;
  // `coverage` has a byte for each column, or is null for all of it.
  void Encode(int y, Span columns, Lines blurred, const std::uint8_t* coverage);

  [[nodiscard]] std::ptrdiff_t scratch_bytes() const {
    return in_.size() + out_.size() + weights_.size() + shared_.size();
  }

 private:
  // A row's lines, with the reciprocals of their weights.
  struct Blurred {
    Lines lines;
    const std::byte* for_colour;
    const std::byte* for_alpha;
    const std::uint8_t* coverage;
  };

  void EncodeLayer(std::size_t place, int y, Span columns, const Blurred& blurred);
  [[nodiscard]] bool IsQuick(const Layer& layer, int channel) const;
  // A layer's input, with each channel in a line of its own.
  ConstLinePointers Channels(int layer, int y, Span columns);
  void WeighBlocks(ChannelId alpha, int y, Span columns, const std::byte* weights,
                   std::byte* out) const;
  void Merge(const ConstLinePointers& channels, int layer, int y, Span columns);

  const Pass* pass_ = nullptr;
  const Mix* mix_ = nullptr;
  const Layout* layout_ = nullptr;
  const Planes* planes_ = nullptr;
  const RowKernels* kernels_ = nullptr;
  Sample lane_ = Sample::kFloat;
  bool plain_floats_ = false;  // No gain, no strength and no doubles.
  MixKernels mix_kernels_ = {};
  std::optional<AlphaPixels> alpha_pixels_;  // If the pass is one for the fused kernels.
  CoverageReader coverage_;
  Scratch in_;
  Scratch out_;
  Scratch weights_;
  Scratch shared_;
};

}  // namespace gaussianpsf
