// Editing text with regular expressions.
#pragma once

#include <glib.h>

#include <string>

#include "plugin/base/handles.h"
#include "tools/cli/owned.h"

namespace gaussianpsf::cli {

// Replaces every match. The text may be any bytes, and `with` is taken literally.
inline std::string Replaced(const std::string& text, const char* pattern, const char* with) {
  const Owned<GRegex, g_regex_unref> regex(g_regex_new(pattern, G_REGEX_RAW, {}, nullptr));
  return Ref<gchar>(g_regex_replace_literal(regex.get(), text.c_str(), -1, 0, with, {}, nullptr))
      .get();
}

}  // namespace gaussianpsf::cli
