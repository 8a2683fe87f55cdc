// WebP, through libwebp.
#include <webp/decode.h>
#include <webp/demux.h>

#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

Bytes ChunkOf(const WebPDemuxer* demuxer, const char* name) {
  WebPChunkIterator found;
  if (!demuxer || !WebPDemuxGetChunk(demuxer, name, 1, &found)) return {};
  const Owned<WebPChunkIterator, WebPDemuxReleaseChunkIterator> owner(&found);
  return {found.chunk.bytes, found.chunk.bytes + found.chunk.size};
}

}  // namespace

std::optional<Raster> ReadWebp(Input& file) {
  const Bytes bytes = file.Read(0, file.size());
  const WebPData data = {bytes.data(), bytes.size()};
  const Owned<WebPDemuxer, WebPDemuxDelete> demuxer(WebPDemux(&data));
  WebPBitstreamFeatures features;
  if (!demuxer || WebPGetFeatures(data.bytes, data.size, &features) != VP8_STATUS_OK) {
    throw Damaged(file.path(), "it is not a whole WebP");
  }
  file.RequireRoomFor(features.width, features.height);
  if (features.has_animation) return {};
  Raster picture(features.width, features.height, features.has_alpha ? 4 : 3, 1);
  const auto decode = features.has_alpha ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
  if (!decode(data.bytes, data.size, picture.row(0), picture.row_bytes() * picture.height,
              static_cast<int>(picture.row_bytes()))) {
    throw Damaged(file.path(), "its pixels cannot be decoded");
  }
  picture.metadata.profile = ChunkOf(demuxer.get(), "ICCP");
  ReadExif(ChunkOf(demuxer.get(), "EXIF"), picture.metadata);
  ReadXmp(AsText(ChunkOf(demuxer.get(), "XMP ")), picture.metadata);
  return picture;
}

}  // namespace gaussianpsf::cli
