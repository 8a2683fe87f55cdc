// Reading the closed captions that ride in a video's frames.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

// Captions are triplets: a kind, and two bytes of CEA-608's first or second field, or of CEA-708.
class Captions {
 public:
  // Each frame's in turn.
  void Add(ByteSpan triplets);
  // After the last. Empty if they may go on.
  [[nodiscard]] std::string WhyWithheld();

 private:
  void EndPacket();

  std::array<std::string, 2> fields_;
  std::string lead_in_;  // The rest of a packet that began before the recording.
  Bytes packet_;
  std::map<unsigned, Bytes> services_;  // What is in none is in 0.
};

// Triplets that are not marked as valid are padding, which nobody reads.
void BlankPadding(std::span<std::uint8_t> triplets);

}  // namespace gaussianpsf::cli
