// PGM and PPM, whose 16 bits gdk-pixbuf would cut to 8.
#include <glib.h>

#include <algorithm>

#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

class Reader {
 public:
  explicit Reader(Input& file) : path_(file.path()), bytes_(file.Read(0, file.size())) {}

  void Require(bool good) const {
    if (!good) throw Damaged(path_, "it is not a whole PNM");
  }

  std::uint64_t Binary(int count) {
    Require(at_ + count <= bytes_.size());
    at_ += count;
    return NumberAt(bytes_, at_ - count, count);
  }

  // Takes the space after it too.
  std::uint64_t Decimal() {
    for (bool comment = false; at_ < bytes_.size(); ++at_) {
      comment = bytes_[at_] == '#' || (comment && bytes_[at_] != '\n' && bytes_[at_] != '\r');
      if (!comment && !g_ascii_isspace(bytes_[at_])) break;
    }
    const std::size_t start = at_;
    std::uint64_t number = 0;
    for (; at_ < bytes_.size() && g_ascii_isdigit(bytes_[at_]); ++at_) {
      number = 10 * number + bytes_[at_] - '0';
    }
    Require(at_ > start && at_ - start < 10);
    ++at_;
    return number;
  }

 private:
  std::string path_;
  Bytes bytes_;
  std::size_t at_ = 0;
};

}  // namespace

std::optional<Picture> ReadPnm(Input& file) {
  Reader reader(file);
  const std::uint64_t kind = reader.Binary(2) % 256 - '0';
  const std::uint64_t width = reader.Decimal();
  const std::uint64_t height = reader.Decimal();
  const std::uint64_t max = reader.Decimal();
  reader.Require(max > 0 && max <= 0xffff && width * height < file.size());
  Picture picture(width, height, kind % 3 == 0 ? 3 : 1, max > 255 ? 2 : 1);
  for (std::size_t i = 0; i < picture.pixels(); ++i) {
    for (int channel = 0; channel < picture.channels; ++channel) {
      const std::uint64_t code = kind >= 5 ? reader.Binary(picture.sample_bytes) : reader.Decimal();
      picture.Set(i, channel,
                  static_cast<int>((std::min(code, max) * picture.max() + max / 2) / max));
    }
  }
  return picture;
}

}  // namespace gaussianpsf::cli
