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
  // With 0, any label.
  void Add(GQuark label);
  [[nodiscard]] const char* text() const { return text_ ? text_->c_str() : nullptr; }

  [[nodiscard]] bool empty() const { return folded_.empty(); }
  // 0 is no label, which only `*` matches.
  [[nodiscard]] bool Match(GQuark label) const;
  // Whether it may match one of `given` that `used` does not.
  [[nodiscard]] bool WantsMore(const Labels& given, const Labels& used) const;

 private:
  std::optional<std::string> text_;
  std::vector<std::string> folded_;
};

}  // namespace gaussianpsf
