#include "tools/cli/stills/xmp.h"

#include "tools/cli/base/text.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

constexpr const char* kPanoramaSpace = "http://ns.google.com/photos/1.0/panorama/";

// A property is an attribute or an element.
constexpr const char* kBeforeValue = R"((?:\s*=\s*["']|>)\s*)";

}  // namespace

void ReadXmp(std::span<const std::uint8_t> xmp, Metadata& metadata) {
  const std::string text(xmp.begin(), xmp.end());
  for (const auto& prefix :
       Matches(text, std::string(R"(xmlns:(\w{1,32})\s*=\s*["'])") + kPanoramaSpace)) {
    const std::string names =
        ":(ProjectionType|UsePanoramaViewer|(?:CroppedArea|FullPano|Initial|Pose)[A-Za-z]{1,32})";
    for (const auto& found :
         Matches(text, prefix[1] + names + kBeforeValue + R"(([\w.+-]{1,32}))")) {
      if (metadata.panorama.size() < 32) metadata.panorama.emplace(found[1], found[2]);
    }
  }
  const auto dates =
      Matches(text, std::string(":(?:DateTimeOriginal|DateCreated|CreateDate)") + kBeforeValue +
                        R"((\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)[.\d]*([-+]\d\d:\d\d|))");
  if (metadata.date.empty() && !dates.empty()) {
    metadata.date = Replaced(dates[0][1], "-", ":") + " " + dates[0][2];
    metadata.zone = dates[0][3];
  }
  if (!Matches(text, "hdr-gain-map|HDRGainMap").empty()) metadata.losses.insert(kNoGainMap);
  if (!Matches(text, "MotionPhoto|MicroVideo|GImage:|GDepth:").empty()) {
    metadata.losses.insert(kNoFurtherPictures);
  }
}

std::string MakeXmp(const Metadata& metadata) {
  if (metadata.panorama.empty()) return "";
  std::string xmp =
      std::string(
          R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)") +
      R"(<rdf:Description rdf:about="" xmlns:GPano=")" + kPanoramaSpace + "\"";
  for (const auto& [name, value] : metadata.panorama) {
    xmp.append(" GPano:").append(name).append("=\"").append(value).append("\"");
  }
  return xmp + "/></rdf:RDF></x:xmpmeta>";
}

}  // namespace gaussianpsf::cli
