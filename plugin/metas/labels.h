// The value of `roi-type`: the labels that count, in any letter case.
#pragma once

#include <glib.h>

#include <optional>
#include <string>
#include <vector>

namespace gaussianpsf {

class Labels {
 public:
  // A list with commas, or null.
  void Set(const char* text);
  [[nodiscard]] const char* text() const { return text_ ? text_->c_str() : nullptr; }

  [[nodiscard]] bool empty() const { return folded_.empty(); }
  // 0 is no label, which only `*` matches.
  [[nodiscard]] bool Match(GQuark label) const;
  // Whether it matches all that the other does.
  [[nodiscard]] bool Covers(const Labels& other) const;

 private:
  std::optional<std::string> text_;
  std::vector<std::string> folded_;
};

}  // namespace gaussianpsf
