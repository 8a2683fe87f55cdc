// Searching and editing text with regular expressions.
#pragma once

#include <glib.h>

#include <string>
#include <vector>

#include "plugin/base/handles.h"
#include "tools/cli/base/owned.h"

namespace gaussianpsf::cli {

// Replaces every match. The text may be any bytes, and `with` is taken literally.
inline std::string Replaced(const std::string& text, const char* pattern, const char* with) {
  const Owned<GRegex, g_regex_unref> regex(g_regex_new(pattern, G_REGEX_RAW, {}, nullptr));
  return Ref<gchar>(g_regex_replace_literal(regex.get(), text.c_str(), -1, 0, with, {}, nullptr))
      .get();
}

// Each match, and then its groups. The text may be any bytes.
inline std::vector<std::vector<std::string>> Matches(const std::string& text,
                                                     const std::string& pattern) {
  const Owned<GRegex, g_regex_unref> regex(g_regex_new(pattern.c_str(), G_REGEX_RAW, {}, nullptr));
  GMatchInfo* match = nullptr;
  g_regex_match_full(regex.get(), text.data(), std::ssize(text), 0, {}, &match, nullptr);
  const Owned<GMatchInfo, g_match_info_free> owner(match);
  std::vector<std::vector<std::string>> matches;
  for (; g_match_info_matches(match); g_match_info_next(match, nullptr)) {
    const Owned<gchar*, g_strfreev> groups(g_match_info_fetch_all(match));
    matches.emplace_back(groups.get(), groups.get() + g_strv_length(groups.get()));
  }
  return matches;
}

}  // namespace gaussianpsf::cli
