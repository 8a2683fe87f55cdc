#include "tools/cli/base/vetting.h"

#include <algorithm>
#include <utility>

#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {

bool TellsOfAPlace(std::string_view text) {
  return Has(text, R"((?x)
    (?(DEFINE) (?<angle> \d{1,3} [.,:°º\ ]{1,4} \d [\d.,:'"′″’”\ °º]{0,18} )
               (?<minutes> \d\ ?(°|º|deg|度)\ ?\d[\d.,]*\ ?('|′|’|分) ))
      (?i:\b(gps|latitude|longt?itude)) \W{1,4} [NSEW]? \d+[.,]\d
    | (?i:\blat\w* \W{1,4} \d .{1,24} \b(lon|lng)\w*) \W{1,4} \d
    | \d[.,]\d{4,} \W{0,20} ([A-Za-z_]{1,10}\W{0,4})? \d{1,3}[.,]\d{4}
    | \b[NS]\W?(?&angle)[EW]\W?(?&angle) | \b[NSEW]\d{1,3}\.\d{4}
    | (?&angle)[NS]\b\D{1,8}(?&angle)[EW]\b | (?&minutes).{0,24}(\b[NS]\b|(?&minutes))
    | (geo:|[?&](q|ll)=|/@) -?\d+\.\d+,                    # A link to a map
    | [-+]\d{2,6} (\.\d+[-+]\d{3,7}\.\d|[-+]\d{3,7}/)      # ISO 6709
    | \bG[PNLA](RMC|GGA|GLL),                              # NMEA
    | \b(?!(19|20)\d{6}\b)\d{8,10} [,;\ ]+ -?\d{7,10}\b    # Millionths of degrees, and no date
  )");
}

bool ReadsAsWords(std::string_view text) {
  constexpr const char* kCode = R"([\x00-\x08\x0e-\x1f\x7f]|(([A-Za-z\d+])(?!\2\2)){40})";
  if (Has(text, kCode) || !g_utf8_validate_len(text.data(), text.size(), nullptr)) return false;
  const std::string undated = Replaced(std::string(text), R"(\d+([-/.:])\d+\1\d+|\d+:\d\d)", "");
  int lead = 0;  // Of letters and spaces over the rest.
  int rest = 0;
  for (const char* at = undated.c_str(); *at != '\0'; at = g_utf8_find_next_char(at, nullptr)) {
    const gunichar sign = g_utf8_get_char(at);
    const bool wordy = g_unichar_isalpha(sign) || g_unichar_ismark(sign) || g_unichar_isspace(sign);
    lead += wordy ? 1 : -1;
    rest += wordy ? 0 : 1;
  }
  return lead >= 0 || rest <= 24;  // A score, a file's name, or notes of music.
}

std::string WhyWithheld(std::string_view text) {
  if (TellsOfAPlace(text)) return kHoldsAPlace;
  return ReadsAsWords(text) ? "" : kIsNoWords;
}

// A header, a count, and for each tag its name, offset and size.
bool PruneProfile(Bytes& profile) {
  constexpr const char* kKnown =
      "^([rgb]XYZ|[rgbk]TRC|[wb][tk]pt|[ABD]2[ABD][0-3]|cha[dr]|chrm|cicp|lumi|meas|view|tech|gamt|"
      "rig[02]|ciis|calt|arts|vcg[tp]|ndin|aa[rgb]g)$";
  constexpr const char* kTexts = "desc|dscm|cprt|dm[nd]d|vued";
  constexpr std::size_t kHeader = 128;
  const Bytes old = std::exchange(profile, {});
  if (old.size() < kHeader + 4 || AsText(old).substr(36, 4) != "acsp") return !old.empty();
  profile.resize(old.size());
  const auto keep = [&](std::size_t from, std::size_t size, std::size_t to) {
    std::copy_n(old.data() + from, size, profile.data() + to);
  };
  const std::size_t count = std::min<std::size_t>(NumberAt(old, kHeader, 4), 100);
  std::size_t kept = 0;
  for (std::size_t entry = kHeader + 4; entry < kHeader + 4 + 12 * count; entry += 12) {
    const std::uint64_t at = NumberAt(old, entry + 4, 4);
    const std::uint64_t size = NumberAt(old, entry + 8, 4);
    if (size == 0 || at + size > old.size() || entry + 12 > old.size()) continue;
    const std::string_view name = AsText(old).substr(entry, 4);
    std::string text(AsText(old).substr(at, std::min<std::size_t>(size, 4096)));
    std::erase(text, '\0');  // It may be UTF-16.
    if (!Has(name, kKnown) && (!Has(name, kTexts) || size > 4096 || TellsOfAPlace(text))) continue;
    keep(at, size, at);
    keep(entry, 12, kHeader + 4 + 12 * kept++);
  }
  profile[kHeader + 3] = kept;
  keep(0, kHeader, 0);
  if (profile != old) std::fill_n(&profile[84], 16, 0);  // Its checksum.
  return kept < count;
}

}  // namespace gaussianpsf::cli
