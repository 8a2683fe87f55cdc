// Searching and editing text with regular expressions.
#pragma once

#include <glib.h>

#include <string>
#include <string_view>
#include <vector>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"

namespace gaussianpsf::cli {

// Takes over an array of GLib's, which may be null.
inline std::vector<std::string> Taken(gchar** array) {
  const Owned<gchar*, g_strfreev> owner(array);
  return {array, array + (array ? g_strv_length(array) : 0)};
}

// Replaces every match. The text may be any bytes, and `with` is taken literally.
inline std::string Replaced(const std::string& text, const char* pattern, const char* with) {
  const Owned<GRegex, g_regex_unref> regex(g_regex_new(pattern, G_REGEX_RAW, {}, nullptr));
  return Ref<gchar>(g_regex_replace_literal(regex.get(), text.c_str(), -1, 0, with, {}, nullptr))
      .get();
}

// Each match, and then its groups. The text may be any bytes.
inline std::vector<std::vector<std::string>> Matches(std::string_view text, const char* pattern,
                                                     std::size_t most = SIZE_MAX) {
  if (text.empty()) return {};
  const Owned<GRegex, g_regex_unref> regex(g_regex_new(pattern, G_REGEX_RAW, {}, nullptr));
  GMatchInfo* match = nullptr;
  g_regex_match_full(regex.get(), text.data(), std::ssize(text), 0, {}, &match, nullptr);
  const Owned<GMatchInfo, g_match_info_free> owner(match);
  std::vector<std::vector<std::string>> matches;
  for (; matches.size() < most && g_match_info_matches(match); g_match_info_next(match, nullptr)) {
    matches.push_back(Taken(g_match_info_fetch_all(match)));
  }
  return matches;
}

inline bool Has(std::string_view text, const char* pattern) {
  return !Matches(text, pattern, 1).empty();
}

}  // namespace gaussianpsf::cli
