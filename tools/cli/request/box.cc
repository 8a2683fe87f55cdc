#include "tools/cli/request/box.h"

#include <glib.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

// The fields of a text, empty ones too.
std::vector<std::string> Split(const std::string& text, const char* separator) {
  return text.empty() ? std::vector{text} : Taken(g_strsplit(text.c_str(), separator, 0));
}

// NaN for anything but a plain decimal.
double Number(const std::string& text) {
  return Has(text, R"(^-?(\d{1,9}(\.\d*)?|\.\d+)\z)") ? g_ascii_strtod(text.c_str(), nullptr) : NAN;
}

}  // namespace

double Seconds(const std::string& text) {
  const std::vector<std::string> fields = Split(text, ":");
  double seconds = 0;
  for (const std::string& field : fields) seconds = 60 * seconds + Number(field);
  return fields.size() <= 3 ? seconds : NAN;
}

BoxOption::BoxOption(Form form, const std::string& value) {
  constexpr auto kForms = std::to_array<std::pair<const char*, const char*>>(
      {{"--box ", "write X,Y,W,H or X,Y,W,H@FROM-TO"},
       {"--follow ", "write X,Y,W,H@TIME"},
       {"--keep ", "write X,Y or X,Y@TIME"}});
  const auto& [name, usage] = kForms.at(static_cast<int>(form));
  text_ = name + value;
  const auto require = [&](bool good, const char* rule) {
    if (!good) throw UsageError(text_ + ": " + rule);
  };
  const std::vector<std::string> parts = Split(value, "@");
  std::vector<std::string> fields = Split(parts[0], ",");
  require(parts.size() <= 2 && fields.size() == (form == Form::kKeep ? 2 : 4), usage);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const bool per_cent = fields[i].ends_with('%');
    if (per_cent) fields[i].pop_back();
    const double length = Number(fields[i]);
    require(per_cent ? !std::isnan(length) : length == std::floor(length),
            "give whole pixels, or per cent such as 12.5%");
    require(i < 2 || length > 0, "the width and height must be above 0");
    lengths_[i] = {length, per_cent};
  }
  if (form != Form::kBox) {
    from_ = to_ = parts.size() == 1 ? 0 : Seconds(parts[1]);
    require(from_ >= 0, "write one time, in seconds or as [h:]m:s");
  }
  if (parts.size() == 1 || form != Form::kBox) return;

  const std::vector<std::string> times = Split(parts[1], "-");
  require(times.size() == 2, "write the times as @FROM-TO, @FROM- or @-TO");
  if (!times[0].empty()) from_ = Seconds(times[0]);
  if (!times[1].empty()) to_ = Seconds(times[1]);
  require(!std::isnan(from_ + to_), "write times in seconds, or as [h:]m:s");
  require(from_ <= to_, "it ends before it starts");
}

std::array<int, 4> BoxOption::InPixels(const Size& size) const {
  std::array<int, 4> pixels = {};
  for (const int axis : {0, 1}) {
    const int extent = axis == 0 ? size.width : size.height;
    const double aspect = axis == 0 ? size.pixel_aspect : 1;
    const auto measure = [&](const Length& length) {
      return std::clamp(length.per_cent ? length.value * extent / 100 : length.value / aspect, -1e9,
                        1e9);
    };
    const double start = measure(lengths_[axis]);
    const double end = start + measure(lengths_[axis + 2]);
    if (start >= extent || end <= 0) {
      throw UsageError(text_ + " lies outside the picture, which is " + size.text());
    }
    pixels[axis] = static_cast<int>(std::floor(start));
    pixels[axis + 2] = static_cast<int>(std::ceil(end)) - pixels[axis];
  }
  return pixels;
}

}  // namespace gaussianpsf::cli
