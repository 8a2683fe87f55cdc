// XMP, through Exempi.
#include <exempi/xmp.h>
#include <exempi/xmpconsts.h>

#include <iostream>

#include "tools/cli/base/text.h"
#include "tools/cli/stills/metadata.h"

namespace gaussianpsf::cli {
namespace {

using Xmp = Owned<std::remove_pointer_t<XmpPtr>, xmp_free>;
using XmpText = Owned<std::remove_pointer_t<XmpStringPtr>, xmp_string_free>;

constexpr const char* kPanorama = "http://ns.google.com/photos/1.0/panorama/";
constexpr const char* kPanoramaNames = R"((?x):(ProjectionType|UsePanoramaViewer|InitialCameraDolly
    | (CroppedArea(Image)?|FullPano)(Width|Height|Left|Top)Pixels
    | (Pose|InitialView|Initial)(Heading|Pitch|Roll|HorizontalFOV|VerticalFOV)Degrees))";

void StartExempi() {
  std::cerr.setstate(std::ios::failbit);  // Where it tells of every flaw.
  [[maybe_unused]] static const bool kStarted =
      xmp_init() && xmp_register_namespace(kPanorama, "GPano", nullptr);
}

}  // namespace

void ReadXmp(std::string_view xmp, Metadata& metadata) {
  metadata.had_gain_map |= Has(xmp, kGainMap);
  std::set<std::string>& losses = metadata.losses;
  if (Has(xmp, R"((MotionPhoto|MicroVideo)(="|>)1|GImage:|GDepth:)")) {
    losses.insert(kNoFurtherPictures);
  }
  if (Has(xmp, R"((?i)Latitude|:(City|Location)(="[^"]|>[^<]))")) losses.insert(kNoLocation);
  StartExempi();
  // The parser takes many times the packet's size, and more than its time.
  const Xmp packet(xmp.size() <= 2 << 20 ? xmp_new(xmp.data(), xmp.size()) : nullptr);
  if (!packet && Has(xmp, kPanorama)) losses.insert("its marks of a panorama cannot be read");
  if (!packet) return;
  const auto value = [&](const char* space, const std::string& name) -> std::string {
    const XmpText text(xmp_string_new());
    xmp_get_property(packet.get(), space, name.c_str(), text.get(), nullptr);
    return xmp_string_cstr(text.get());
  };
  for (const auto& name : Matches(xmp, kPanoramaNames, 64)) {
    const std::string word = Replaced(value(kPanorama, name[1]), R"(\s)", "");
    if (Has(word, R"(^(\w{1,16}|-?[\d.]{1,24})$)")) metadata.panorama[name[1]] = word;
  }
  const std::string dates = value(NS_EXIF, "DateTimeOriginal") + " " +
                            value(NS_PHOTOSHOP, "DateCreated") + " " + value(NS_XAP, "CreateDate");
  const auto found = Matches(dates, R"(([\d-]{10})T([\d:]{8})[.\d]*(\S*))");
  if (!metadata.date.empty() || found.empty()) return;
  SetDate(Replaced(found[0][1], "-", ":") + " " + found[0][2], found[0][3], metadata);
}

bool GoesAllRound(const Metadata& metadata) {
  std::map<std::string, std::string> marks = metadata.panorama;
  const double full = g_ascii_strtod(marks["FullPanoWidthPixels"].c_str(), nullptr);
  const double own = g_ascii_strtod(marks["CroppedAreaImageWidthPixels"].c_str(), nullptr);
  return Has(marks["ProjectionType"], "(?i)^(equirectangular|cylindrical)$") &&
         (own == 0 || own == full);
}

std::string MakeXmp(const Metadata& metadata) {
  if (metadata.panorama.empty()) return "";
  const Xmp packet(xmp_new_empty());
  for (const auto& [name, value] : metadata.panorama) {
    xmp_set_property(packet.get(), kPanorama, name.c_str(), value.c_str(), 0);
  }
  const XmpText text(xmp_string_new());
  xmp_serialize(packet.get(), text.get(),
                XMP_SERIAL_OMITPACKETWRAPPER | XMP_SERIAL_USECOMPACTFORMAT, 0);
  return xmp_string_cstr(text.get());
}

}  // namespace gaussianpsf::cli
