// BMP, GIF and PNM, through libavcodec.
#include <algorithm>

#include "tools/cli/av/complaints.h"
#include "tools/cli/av/filter.h"
#include "tools/cli/av/pixels.h"
#include "tools/cli/base/text.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

Raster DecodeBitmap(const Input& file, Bytes& bytes, AVCodecID id) {
  Complaints complaints;
  const Codec codec = OpenDecoder(avcodec_find_decoder(id), nullptr, file, &complaints);
  if (!codec) throw Failure(file.path() + ": this system's libavcodec cannot decode it");
  // These have next to no compression, and their decoders make room before they look.
  const std::int64_t most = (1 << 24) + 128 * std::ssize(bytes);
  if (id != AV_CODEC_ID_GIF) codec->max_pixels = std::min(codec->max_pixels, most);
  const Packet packet = NewPacket();
  packet->data = bytes.data();  // The decoder takes a copy.
  packet->size = static_cast<int>(std::min<std::size_t>(bytes.size(), INT_MAX));
  Raw frame = NewRaw();
  if (avcodec_send_packet(codec.get(), packet.get()) < 0 ||
      avcodec_receive_frame(codec.get(), frame.get()) < 0 || Has(complaints.Take(), "LZW")) {
    throw Damaged(file.path(), "it has fewer pixels than it claims");
  }
  const bool grey = IsGrey(frame->format);
  const bool deep = Layout(frame->format).comp[0].depth > 8;
  Raster picture(frame->width, frame->height, grey ? 1 : 3 + !IsOpaque(*frame), 1 + deep);
  constexpr std::array kFormats = {"gray", "gray16le", "", "", "rgb24", "rgb48le", "rgba"};
  frame = FilterChain().Apply(
      std::string("format=") + kFormats.at(2 * (picture.channels - 1) + deep), std::move(frame));
  const auto row_bytes = static_cast<int>(picture.row_bytes());
  av_image_copy_plane(picture.row(0), row_bytes, frame->data[0], frame->linesize[0], row_bytes,
                      picture.height);
  return picture;
}

}  // namespace

std::optional<Raster> ReadBmp(Input& file) {
  Bytes bytes = file.Read(0, file.size());
  const auto field = [&](int offset) { return NumberAt(bytes, offset, 4, std::endian::little); };
  file.RequireUpTo(field(2));
  Raster picture = DecodeBitmap(file, bytes, AV_CODEC_ID_BMP);
  // The fifth kind of header can point to a profile.
  const bool points = field(14) >= 124 && file.Has(70, "DEBM");
  if (points) picture.metadata.profile = file.Read(14 + field(126), field(130));
  return picture;
}

// The demuxer would take a cut for the end, so this walks the blocks up to the trailer.
std::optional<Raster> ReadGif(Input& file) {
  Bytes bytes = file.Read(0, file.size());
  const auto byte = [&](std::size_t at) {
    file.RequireUpTo(at + 1);
    return bytes[at];
  };
  const auto palette = [&](std::size_t at) { return byte(at) & 0x80U ? 6U << (byte(at) & 7U) : 0; };
  int frames = 0;
  for (std::size_t at = 13 + palette(10); byte(at) != ';'; ++at) {
    if (byte(at) == 0) continue;
    frames += byte(at) == ',';
    at += byte(at) == ',' ? 11 + palette(at + 9) : 2;
    while (byte(at) != 0) at += 1 + byte(at);
  }
  if (frames > 1) return {};
  return DecodeBitmap(file, bytes, AV_CODEC_ID_GIF);
}

std::optional<Raster> ReadPnm(Input& file) {
  Bytes bytes = file.Read(0, file.size());
  // The decoder knows only one end of a comment's line.
  for (const auto& header : Matches(AsText(bytes), R"(^P.((\s|#[^\r\n]*+)++\d++){2,3})", 1)) {
    std::replace(bytes.begin(), bytes.begin() + std::ssize(header[0]), '\r', '\n');
  }
  return DecodeBitmap(file, bytes, AV_CODEC_ID_PPM);
}

}  // namespace gaussianpsf::cli
