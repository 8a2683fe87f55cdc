#include "plugin/metas/labels.h"

#include <algorithm>
#include <sstream>
#include <utility>

#include "plugin/base/handles.h"

namespace gaussianpsf {
namespace {

Ref<gchar> Fold(const char* label) {
  Ref<gchar> folded(g_utf8_validate(label, -1, nullptr) ? g_utf8_casefold(label, -1)
                                                        : g_ascii_strdown(label, -1));
  g_strstrip(folded.get());
  return folded;
}

}  // namespace

void Labels::Set(const char* text) {
  Labels labels;
  if (text != nullptr) labels.text_ = text;
  std::istringstream list(labels.text_.value_or(""));
  for (std::string label; std::getline(list, label, ',');) {
    const Ref<gchar> folded = Fold(label.c_str());
    if (*folded != '\0') labels.folded_.emplace_back(folded.get());
  }
  *this = std::move(labels);
}

void Labels::Add(GQuark label) {
  Set((text_.value_or("") + "," + (label == 0 ? "*" : g_quark_to_string(label))).c_str());
}

bool Labels::WantsMore(const Labels& given, const Labels& used) const {
  const auto has = [](const Labels& labels, const std::string& label) {
    return std::ranges::count(labels.folded_, label) + std::ranges::count(labels.folded_, "*") > 0;
  };
  const auto is_wanted = [&](const std::string& label) {
    return has(*this, label) && has(given, label) && !has(used, label);
  };
  return std::ranges::any_of(folded_, is_wanted) || std::ranges::any_of(given.folded_, is_wanted);
}

bool Labels::Match(GQuark label) const {
  const Ref<gchar> folded = Fold(label == 0 ? "" : g_quark_to_string(label));
  return std::ranges::any_of(
      folded_, [&](const std::string& wanted) { return wanted == "*" || wanted == folded.get(); });
}

}  // namespace gaussianpsf
