#include "tools/cli/av/av.h"

#include <algorithm>
#include <array>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

std::string ErrorText(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text = {};
  return av_make_error_string(text.data(), text.size(), status);
}

void Check(int status, const std::string& what) {
  if (status < 0) throw Failure("cannot " + what + ": " + ErrorText(status));
}

Codec OpenDecoder(const AVCodec* kind, const AVCodecParameters* stated, const Input& file,
                  void* complaints) {
  if (!kind) return nullptr;
  Codec codec(Allocated(avcodec_alloc_context3(kind)));
  if (stated) Check(avcodec_parameters_to_context(codec.get(), stated), "read " + file.path());
  codec->codec_id = kind->id;
  codec->max_pixels = MostPixels(file);
  codec->pkt_timebase = kTimeBase;
  codec->flags |= AV_CODEC_FLAG_UNALIGNED;  // Or a crop on the left would be rounded.
  codec->thread_count = stated ? 0 : 1;
  codec->opaque = complaints;
  return avcodec_open2(codec.get(), nullptr, nullptr) < 0 ? nullptr : std::move(codec);
}

void Encode(AVCodecContext& encoder, const AVFrame* frame,
            const std::function<void(Packet)>& take) {
  int status = avcodec_send_frame(&encoder, frame);
  while (status >= 0) {
    Packet packet = NewPacket();
    status = avcodec_receive_packet(&encoder, packet.get());
    if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
    av_packet_rescale_ts(packet.get(), encoder.time_base, kTimeBase);
    if (status >= 0) take(std::move(packet));
  }
  Check(status, std::string("code with ") + encoder.codec->name);
}

std::string TagOf(const AVDictionary* tags, const char* key) {
  const AVDictionaryEntry* tag = av_dict_get(tags, key, nullptr, 0);
  return tag ? tag->value : "";
}

ByteSpan SideData(const AVFrame& frame, AVFrameSideDataType type) {
  const AVFrameSideData* found = av_frame_get_side_data(&frame, type);
  return found ? ByteSpan(found->data, found->size) : ByteSpan();
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)

ByteSpan SideData(const AVStream& stream, AVPacketSideDataType type) {
  const AVCodecParameters& codec = *stream.codecpar;
  const AVPacketSideData* found =
      av_packet_side_data_get(codec.coded_side_data, codec.nb_coded_side_data, type);
  return found ? ByteSpan(found->data, found->size) : ByteSpan();
}

void AddSideData(AVStream& stream, AVPacketSideDataType type, ByteSpan bytes) {
  AVCodecParameters& codec = *stream.codecpar;
  std::ranges::copy(
      bytes, Allocated(av_packet_side_data_new(&codec.coded_side_data, &codec.nb_coded_side_data,
                                               type, bytes.size(), 0))
                 ->data);
}

Time DurationOf(const AVFrame& frame) { return frame.duration; }
void SetDuration(AVFrame& frame, Time duration) { frame.duration = duration; }

AVFieldOrder FieldOrderOf(const AVFrame& frame) {
  if (!(frame.flags & AV_FRAME_FLAG_INTERLACED)) return AV_FIELD_PROGRESSIVE;
  return frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST ? AV_FIELD_TT : AV_FIELD_BB;
}

void SetFieldOrder(AVFrame& frame, AVFieldOrder order) {
  frame.flags &= ~(AV_FRAME_FLAG_INTERLACED | AV_FRAME_FLAG_TOP_FIELD_FIRST);
  if (order != AV_FIELD_PROGRESSIVE) frame.flags |= AV_FRAME_FLAG_INTERLACED;
  if (order == AV_FIELD_TT) frame.flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;
}

#else

ByteSpan SideData(const AVStream& stream, AVPacketSideDataType type) {
  std::size_t size = 0;
  const std::uint8_t* data = av_stream_get_side_data(&stream, type, &size);
  return {data, size};
}

void AddSideData(AVStream& stream, AVPacketSideDataType type, ByteSpan bytes) {
  std::ranges::copy(bytes, Allocated(av_stream_new_side_data(&stream, type, bytes.size())));
}

Time DurationOf(const AVFrame& frame) { return frame.pkt_duration; }
void SetDuration(AVFrame& frame, Time duration) { frame.pkt_duration = duration; }

AVFieldOrder FieldOrderOf(const AVFrame& frame) {
  if (!frame.interlaced_frame) return AV_FIELD_PROGRESSIVE;
  return frame.top_field_first ? AV_FIELD_TT : AV_FIELD_BB;
}

void SetFieldOrder(AVFrame& frame, AVFieldOrder order) {
  frame.interlaced_frame = order != AV_FIELD_PROGRESSIVE;
  frame.top_field_first = order == AV_FIELD_TT;
}

#endif

}  // namespace gaussianpsf::cli
