// Which closed captions of CEA-708 go on.
#include "tools/cli/movies/captions.h"

#include <gtest/gtest.h>

#include <random>
#include <string>
#include <vector>

#include "tools/cli/base/vetting.h"

namespace gaussianpsf::cli {
namespace {

using namespace std::string_literals;

// Each packet comes in a frame of its own, after its first byte.
std::string Verdict(const std::vector<std::string>& packets, const Bytes& lead_in = {}) {
  Captions captions;
  captions.Add(lead_in);
  for (const std::string& blocks : packets) {
    const std::string packet = "\1" + blocks + '\0';
    Bytes triplets;
    for (std::size_t at = 0; at + 1 < packet.size(); at += 2) {
      triplets.push_back(at == 0 ? 0xFF : 0xFE);
      triplets.insert(triplets.end(), &packet[at], &packet[at + 2]);
    }
    captions.Add(triplets);
  }
  return captions.WhyWithheld();
}

std::string Block(int service, const std::string& codes) {
  return static_cast<char>(32 * service + static_cast<int>(codes.size())) + codes;
}

TEST(Captions, WordsAmongCommandsGoOn) {
  const std::string window = "\x98\x1b\x41\0\x01\x1f\x11\x90\x05\x04\x92\x01\x02"s;
  EXPECT_EQ(Verdict({Block(1, window + "Un caf"), Block(1, "\xe9 \x7f\r\x89\x01\x03")}), "");
}

TEST(Captions, ARecordingMayBeginWithinAPacket) {
  EXPECT_EQ(Verdict({Block(1, "Hello")}, {0xFE, 0x41, 0x25, 0xFE, 0x01, 0x1F}), "");
}

TEST(Captions, WideLettersAreRead) {
  std::vector<std::string> packets;
  for (const char letter : "48.1374, 11.5755"s) packets.push_back(Block(1, "\x18\0"s + letter));
  EXPECT_EQ(Verdict(packets), kHoldsAPlace);
}

TEST(Captions, APlaceIsKnownAcrossPacketsAndOtherServices) {
  EXPECT_EQ(Verdict({Block(2, "48.13") + Block(1, "Good"), Block(2, "74, 11.5"),
                     Block(1, " morning") + Block(2, "755")}),
            kHoldsAPlace);
  EXPECT_EQ(Verdict({"\xe7\x09"
                     "48.1374",
                     "\xe9\x09"
                     ", 11.5755"}),
            kHoldsAPlace);
  EXPECT_EQ(Verdict({Block(1, "Hello") + '\0' + "48.1374, 11.5755"}), kHoldsAPlace);
}

TEST(Captions, BinaryDataIsNoWords) {
  std::mt19937 random(1);
  for (int round = 0; round < 100; ++round) {
    std::vector<std::string> packets(20);
    for (std::string& packet : packets) {
      for (unsigned left = random() % 40; left > 0; --left) packet += static_cast<char>(random());
    }
    EXPECT_EQ(Verdict(packets), kIsNoWords);
  }
}

}  // namespace
}  // namespace gaussianpsf::cli
