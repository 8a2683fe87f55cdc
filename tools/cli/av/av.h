// FFmpeg's libraries in C++'s terms, and the same from version 5.1 on.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
}

#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <span>
#include <string>

#include "tools/cli/base/input.h"
#include "tools/cli/base/owned.h"

namespace gaussianpsf::cli {

// In nanoseconds, as are the times in every packet and frame of the command's.
using Time = std::int64_t;
inline constexpr Time kSecond = 1'000'000'000;
inline constexpr Time kMillisecond = kSecond / 1000;
inline constexpr AVRational kTimeBase = {1, kSecond};
inline constexpr Time kForever = INT64_MAX / 4;
inline constexpr Time kNoTime = AV_NOPTS_VALUE;

inline Time ToTime(std::int64_t ticks, AVRational base) {
  return ticks == AV_NOPTS_VALUE ? kNoTime : av_rescale_q(ticks, base, kTimeBase);
}

template <auto kFree>
struct FreeByAddress {
  void operator()(auto* thing) const { kFree(&thing); }
};
template <class T, auto kFree>
using Av = std::unique_ptr<T, FreeByAddress<kFree>>;

using Packet = Av<AVPacket, av_packet_free>;
using Raw = Av<AVFrame, av_frame_free>;  // A picture, or a stretch of sound.
using Codec = Av<AVCodecContext, avcodec_free_context>;

template <class T>
T* Allocated(T* thing) {
  if (!thing) throw std::bad_alloc();
  return thing;
}
inline Packet NewPacket() { return Packet(Allocated(av_packet_alloc())); }
inline Raw NewRaw() { return Raw(Allocated(av_frame_alloc())); }

std::string ErrorText(int status);
// Throws, with "cannot" and what, if the status is an error.
void Check(int status, const std::string& what);

inline int MostPixels(const Input& file) {
  return static_cast<int>(std::min<std::uint64_t>(file.too_many_pixels(), INT_MAX));
}
// Null if it cannot be opened. `stated` and `complaints` may be null.
Codec OpenDecoder(const AVCodec* kind, const AVCodecParameters* stated, const Input& file,
                  void* complaints = nullptr);

// Gives an encoder a frame, or null at the end, and `take` the packets that come of it.
void Encode(AVCodecContext& encoder, const AVFrame* frame, const std::function<void(Packet)>& take);

inline std::span<AVStream*> Streams(const AVFormatContext& file) {
  return {file.streams, file.nb_streams};
}
inline AVMediaType TypeOf(const AVStream& stream) { return stream.codecpar->codec_type; }
// Video, and no cover.
inline bool IsMoving(const AVStream* stream) {
  return TypeOf(*stream) == AVMEDIA_TYPE_VIDEO &&
         !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}
// Empty if there is none.
std::string TagOf(const AVDictionary* tags, const char* key);

ByteSpan SideData(const AVStream& stream, AVPacketSideDataType type);
ByteSpan SideData(const AVFrame& frame, AVFrameSideDataType type);
void AddSideData(AVStream& stream, AVPacketSideDataType type, ByteSpan bytes);
inline ByteSpan Extradata(const AVCodecParameters& codec) {
  return {codec.extradata, static_cast<std::size_t>(codec.extradata_size)};
}

Time DurationOf(const AVFrame& frame);
void SetDuration(AVFrame& frame, Time duration);
// AV_FIELD_PROGRESSIVE, AV_FIELD_TT or AV_FIELD_BB.
AVFieldOrder FieldOrderOf(const AVFrame& frame);
void SetFieldOrder(AVFrame& frame, AVFieldOrder order);
// Whether Matroska's muxer leaves it to its caller to add a codec's delay to its times.
inline constexpr bool kMatroskaNeedsDelay = LIBAVFORMAT_VERSION_MAJOR < 60;

}  // namespace gaussianpsf::cli
