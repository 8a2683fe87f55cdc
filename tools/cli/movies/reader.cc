#include "tools/cli/movies/reader.h"

#include <algorithm>
#include <utility>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

TrackReader::TrackReader(const Contents& contents, const AVStream& stream)
    : file_(contents.file.path(), contents.probe_bytes), stream_(*Streams(*file_)[stream.index]) {
  for (AVStream* each : Streams(*file_))
    each->discard = each == &stream_ ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  if (contents.shifts.contains(stream.index)) shifts_ = contents.shifts.at(stream.index);
  if (contents.edits.contains(stream.id)) edits_ = contents.edits.at(stream.id);
}

Packet TrackReader::Read() {
  Packet packet;
  do {
    packet = file_.Read();
  } while (packet && packet->stream_index != stream_.index);
  if (!packet) return nullptr;
  // A broadcast's have been judged by the survey.
  if ((packet->flags & AV_PKT_FLAG_CORRUPT) && !file_.is_broadcast()) {
    throw Damaged(file_.path(), "it ends in the middle of its data");
  }
  av_packet_rescale_ts(packet.get(), stream_.time_base, kTimeBase);
  for (; !shifts_.empty() && packet->pos >= shifts_.front().from; shifts_ = shifts_.subspan(1))
    shift_ = shifts_.front().by;
  Delay(*packet, shift_);
  return packet;
}

Packet TrackReader::NextOfEdits() {
  // For frames that are out of order, and sound that needs what came before.
  constexpr Time kMargin = kSecond / 2;
  for (; edit_ < edits_.size(); ++edit_, sought_ = false) {
    const auto [begin, end, shown] = edits_[edit_];
    after_cut_ = !std::exchange(sought_, true);
    if (after_cut_) {
      const std::int64_t from =
          av_rescale_q(std::max<Time>(0, begin - kMargin), kTimeBase, stream_.time_base);
      // There may be no key frame so early.
      if (av_seek_frame(&*file_, stream_.index, from, AVSEEK_FLAG_BACKWARD) < 0 &&
          av_seek_frame(&*file_, stream_.index, from, 0) < 0)
        continue;
    }
    Packet packet = Read();
    if (!packet || packet->dts >= end + kMargin) continue;
    // A frame belongs to the edit that has most of it. Sound is cut to the sample later.
    const Time slack =
        TypeOf(stream_) == AVMEDIA_TYPE_VIDEO ? std::min(packet->duration, end - begin) / 2 : 0;
    if (packet->pts + packet->duration - slack <= begin || packet->pts + slack >= end) {
      packet->flags |= AV_PKT_FLAG_DISCARD;
    } else if (TypeOf(stream_) != AVMEDIA_TYPE_AUDIO) {
      packet->duration =
          std::min(packet->pts + packet->duration, end) - std::max(packet->pts, begin);
      packet->pts = std::max(packet->pts, begin);
    }
    Delay(*packet, shown - begin);
    return packet;
  }
  return nullptr;
}

Packet TrackReader::Next() { return edits_.empty() ? Read() : NextOfEdits(); }

void Delay(AVPacket& packet, Time by) {
  if (packet.pts != kNoTime) packet.pts += by;
  if (packet.dts != kNoTime) packet.dts += by;
}

}  // namespace gaussianpsf::cli
