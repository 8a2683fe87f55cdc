#include "tools/cli/base/vetting.h"

#include <algorithm>
#include <utility>

#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

// Profiles and fonts are a header, a directory and tables. An entry of the directory begins with
// its table's name, and ends with its offset and size.
struct Directory {
  std::size_t count;  // Where these begin.
  std::size_t entries;
  std::size_t entry_size;
  const char* known;  // Patterns for the names of tables.
  const char* texts;
  std::size_t longest_text;
};

// Copies the header at `start` and the tables that are understood, to where they were. Returns
// whether there were more.
bool CopyTables(const Bytes& from, std::size_t start, const Directory& directory, Bytes& to) {
  const std::size_t count = std::min<std::size_t>(NumberAt(from, start + directory.count, 2), 100);
  const std::size_t first = start + directory.entries;
  std::size_t kept = 0;
  for (std::size_t i = 1; i <= count && first + i * directory.entry_size <= from.size(); ++i) {
    const std::string_view entry =
        AsText(from).substr(first + (i - 1) * directory.entry_size, directory.entry_size);
    const std::uint64_t at = NumberAt(from, first + i * directory.entry_size - 8, 4);
    const std::uint64_t size = NumberAt(from, first + i * directory.entry_size - 4, 4);
    if (size == 0 || at + size > from.size()) continue;
    if (!Has(entry.substr(0, 4), directory.known)) {
      if (!Has(entry.substr(0, 4), directory.texts) || size > directory.longest_text) continue;
      std::string text(AsText(from).substr(at, size));
      std::erase(text, '\0');  // It may be UTF-16.
      if (TellsOfAPlace(text)) continue;
    }
    std::copy_n(&from[at], size, &to[at]);
    std::ranges::copy(entry, &to[first + directory.entry_size * kept++]);
  }
  std::copy_n(&from[start], directory.entries, &to[start]);
  to[start + directory.count] = 0;
  to[start + directory.count + 1] = kept;
  return kept < count;
}

}  // namespace

bool TellsOfAPlace(std::string_view text) {
  return Has(text, R"((?x)
    (?(DEFINE) (?<angle> \d{1,3} [.,:°º\ ]{1,4} \d [\d.,:'"′″’”\ °º]{0,18} )
               (?<minutes> \d\ ?(°|º|deg|度)\ ?\d[\d.,]*\ ?('|′|’|分) ))
      (?i:gps|latitude|longt?itude) \W{1,4} [NSEW]? \d+[.,]\d
    | (?is:\blat(itude)? \W{1,4} \d .{1,80} \b(lon|lng|long|longitude)) \W{1,4} \d
    | \d[.,]\d{4,} \W{0,20} ([A-Za-z_\x80-\xff]{1,12}\W{0,4})? \d{1,3}[.,]\d{4}
    | \d[.,]\d{4,} \W{0,3} (?i:deg\w*\ )? ([NS]|(?i:north|south))\b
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

bool PruneProfile(Bytes& profile) {
  constexpr const char* kColour =
      "^([rgb]XYZ|[rgbk]TRC|[wb][tk]pt|[ABD]2[ABD][0-3]|cha[dr]|chrm|cicp|lumi|meas|view|tech|gamt|"
      "rig[02]|ciis|calt|arts|vcg[tp]|ndin|aa[rgb]g)$";
  constexpr Directory kDirectory = {130, 132, 12, kColour, "desc|dscm|cprt|dm[nd]d|vued", 4096};
  const Bytes old = std::exchange(profile, {});
  if (old.size() < kDirectory.entries || AsText(old).substr(36, 4) != "acsp") return !old.empty();
  profile.resize(old.size());
  const bool more = CopyTables(old, 0, kDirectory, profile);
  if (profile != old) std::fill_n(&profile[84], 16, 0);  // Its checksum.
  return more;
}

bool PruneFont(Bytes& font) {
  constexpr const char* kGlyphs =
      "cmap|head|[hv]hea|[hv]mtx|maxp|OS/2|post|cvt |fpgm|glyf|loca|prep|gasp|CFF[ 2]|VORG|BASE|"
      "GDEF|GPOS|GSUB|[acfg]var|[HMV]VAR|STAT|COLR|CPAL|hdmx|ker[nx]|mor[tx]|feat|trak|MATH";
  constexpr Directory kDirectory = {4, 12, 16, kGlyphs, "name", 1 << 20};
  const Bytes old = std::exchange(font, {});
  // A collection begins with the number of its fonts, and where they are.
  const bool several = AsText(old).starts_with("ttcf");
  const std::size_t count = several ? NumberAt(old, 8, 4) : 1;
  if (count == 0 || count > 255 || 12 + 4 * count > old.size()) return true;
  Bytes pruned(old.size());
  if (several) std::copy_n(old.begin(), 12 + 4 * count, pruned.begin());
  bool more = false;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t start = several ? NumberAt(old, 12 + 4 * i, 4) : 0;
    if (start > old.size() ||
        !Has(AsText(old).substr(start), R"((?s)^(\0\x01\0\0|OTTO|true).{8}(.{16}){0,99}cmap)")) {
      return true;
    }
    more |= CopyTables(old, start, kDirectory, pruned);
  }
  font = std::move(pruned);
  return more;
}

}  // namespace gaussianpsf::cli
