// The little that a picture keeps from its file. It is written anew, since the rest of Exif and XMP
// can hold a thumbnail, a whole sharp copy or a place.
#pragma once

#include <map>
#include <set>
#include <string>

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

struct Metadata {
  Bytes profile;                                // ICC.
  std::map<std::string, Bytes> png_chunks;      // Colour without one, and the marks of HDR and 3-D.
  std::map<std::string, std::string> panorama;  // Google's XMP properties.
  std::string date;  // Of the recording, and its zone, as Exif writes them.
  std::string zone;
  double x_dpi = 0;
  double y_dpi = 0;
  bool dpi_is_ratio = false;  // They give the pixels' shape alone.
  int orientation = 1;        // As Exif numbers them.
  bool suits_jpeg = false;    // Better than PNG, which would be far larger.
  bool had_gain_map = false;
  std::set<std::string> losses;
};

inline constexpr const char* kFromCmyk = "CMYK became RGB, without its colour profile";
inline constexpr const char* kNoLocation = "its location is left out";
inline constexpr const char* kNoFurtherPictures =
    "further pictures in the file (a second eye's, depth, motion) are left out, since they would "
    "stay sharp";
// Google's, Apple's and the standard's words for one.
inline constexpr const char* kGainMap = "(?i)hdr-?gain-?map|urn:iso:std:iso:ts:21496";

// Takes them if they have Exif's form.
void SetDate(std::string_view date, std::string_view zone, Metadata& metadata);
// The orientation and the date, from a TIFF structure with or without "Exif" before it.
void ReadExif(ByteSpan exif, Metadata& metadata);
// The marks of a panorama; and the date, unless that is known.
void ReadXmp(std::string_view xmp, Metadata& metadata);
// Whether those marks are of all 360°.
bool GoesAllRound(const Metadata& metadata);

// These are empty if there is nothing to say. Exif begins with its name, which a PNG leaves out.
inline constexpr std::string_view kExifName("Exif\0\0", 6);
std::string MakeExif(const Metadata& metadata);
std::string MakeXmp(const Metadata& metadata);

}  // namespace gaussianpsf::cli
