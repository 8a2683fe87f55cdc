#include "tools/cli/movies/captions.h"

#include <glib.h>

#include <algorithm>

#include "tools/cli/base/vetting.h"

namespace gaussianpsf::cli {
namespace {

constexpr unsigned kValid = 4;
constexpr unsigned kGoesOn = 2;  // With a packet.
constexpr unsigned kStartsPacket = 3;
constexpr std::size_t kLongestPacket = 128;

// CEA-708 has Latin-1, and commands in the places of its control codes. A code that has no meaning
// becomes one that does not read as words.
std::string TextOf(const Bytes& service) {
  // The lengths of commands 0x00 to 0x1F, and 0x80 to 0x9F.
  constexpr std::string_view kLengths =
      "1001000010001110"
      "2000000030000000"
      "1111111122222211"
      "3430000577777777";
  constexpr unsigned kWideLetter = 0x18;
  constexpr unsigned kNoteOfMusic = 0x7F;
  std::string text;
  for (std::size_t at = 0; at < service.size();) {
    const unsigned code = service[at];
    const bool command = (code & 0x7FU) < ' ';
    const int length = command ? kLengths[code < ' ' ? code : code - 0x60] - '0' : 1;
    gunichar sign = command || code == kNoteOfMusic ? ' ' : code;
    if (code == kWideLetter) sign = NumberAt(service, at + 1, 2);
    std::array<char, 7> letter = {};
    g_unichar_to_utf8(length == 0 ? 1 : sign, letter.data());
    if (code != 0) text += letter.data();
    at += std::max(length, 1);
  }
  return text;
}

}  // namespace

void Captions::Add(ByteSpan triplets) {
  for (; triplets.size() >= 3; triplets = triplets.subspan(3)) {
    const unsigned kind = triplets[0] & 3U;
    if (!(triplets[0] & kValid)) continue;
    if (kind == kStartsPacket) EndPacket();
    const bool command = (triplets[1] & 0x7FU) < ' ';
    for (const std::uint8_t code : triplets.subspan(1, 2)) {
      const auto letter = static_cast<char>(code & 0x7FU);
      if (kind == kGoesOn && packet_.empty() && lead_in_.size() < kLongestPacket) {
        lead_in_ += letter;
      } else if (kind >= kGoesOn) {
        packet_.push_back(code);
      } else if (letter != 0) {
        fields_[kind] += !command && g_ascii_isprint(letter) ? letter : ' ';
      }
    }
  }
}

// After a byte of its own, a packet has blocks. Each begins with its service and its size.
void Captions::EndPacket() {
  constexpr unsigned kServiceFollows = 7;
  for (std::size_t at = 1; at < packet_.size();) {
    unsigned service = packet_[at] >> 5U;
    const std::size_t size = service == 0 ? packet_.size() : packet_[at] & 0x1FU;
    if (service != 0) ++at;
    if (service == kServiceFollows) service = NumberAt(packet_, at++, 1);
    for (const std::size_t end = std::min(at + size, packet_.size()); at < end; ++at) {
      services_[service].push_back(packet_[at]);
    }
  }
  packet_.clear();
}

std::string Captions::WhyWithheld() {
  EndPacket();
  if (TellsOfAPlace(lead_in_)) return kHoldsAPlace;
  std::string why = cli::WhyWithheld(fields_[0] + "\n" + fields_[1]);
  for (const auto& [number, service] : services_) {
    if (why.empty()) why = cli::WhyWithheld(TextOf(service));
  }
  return why;
}

void BlankPadding(std::span<std::uint8_t> triplets) {
  for (; triplets.size() >= 3; triplets = triplets.subspan(3)) {
    if (!(triplets[0] & kValid)) triplets[1] = triplets[2] = 0;
  }
}

}  // namespace gaussianpsf::cli
