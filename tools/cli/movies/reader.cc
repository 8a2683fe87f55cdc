#include "tools/cli/movies/reader.h"

#include <algorithm>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

TrackReader::TrackReader(const Contents& contents, const AVStream& stream)
    : file_(contents.file.path(), contents.probe_bytes),
      stream_(*Streams(*file_)[stream.index]),
      origin_(contents.origin),
      changes_(contents.changing.contains(stream.index)) {
  for (AVStream* each : Streams(*file_)) {
    each->discard = each == &stream_ ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  if (contents.shifts.contains(stream.index)) shifts_ = contents.shifts.at(stream.index);
  if (file_.edits().contains(stream.id)) edits_ = file_.edits().at(stream.id);
  if (!std::ranges::all_of(edits_, &Edit::at_own_speed)) {
    throw Failure(file_.path() + ": its edit list changes the speed; export it anew");
  }
}

Packet TrackReader::Read() {
  Packet packet;
  do {
    packet = file_.Read();
  } while (packet && packet->stream_index != stream_.index);
  if (!packet) return nullptr;
  av_packet_rescale_ts(packet.get(), stream_.time_base, kTimeBase);
  for (; !shifts_.empty() && packet->pos >= shifts_.front().from; shifts_ = shifts_.subspan(1)) {
    shift_ = shifts_.front().by;
    run_ = 0;
  }
  ++run_;
  // Times that the file does not state are reckoned by the first format.
  if (changes_ && packet->pos < 0) packet->pts = packet->dts = kNoTime;
  Delay(*packet, shift_);
  // The survey has judged a broadcast's.
  if (file_.is_broadcast()) return packet;
  if (packet->flags & AV_PKT_FLAG_CORRUPT) {
    throw Damaged(file_.path(), "it ends in the middle of its data");
  }
  if (packet->dts != kNoTime && TypeOf(stream_) != AVMEDIA_TYPE_SUBTITLE) {
    if (packet->dts < latest_ - kSecond / 2) {
      throw Damaged(file_.path(), "its times run backward after " +
                                      ClockText(static_cast<double>(latest_ - origin_) / kSecond));
    }
    latest_ = std::max(latest_, packet->dts);
  }
  return packet;
}

Packet TrackReader::Start(const Edit& edit) {
  constexpr Time kLeadUp = kSecond / 2;  // For sound, which needs what came before.
  if (edit_ == 0 && edit.begin < 4 * kLeadUp) return Read();
  // Seeks go by the time of decoding, so a key frame may be shown too late.
  for (Time from = edit.begin - kLeadUp;;) {
    const std::int64_t ticks = av_rescale_q_rnd(from, kTimeBase, stream_.time_base, AV_ROUND_DOWN);
    const bool earlier = av_seek_frame(&*file_, stream_.index, ticks, AVSEEK_FLAG_BACKWARD) >= 0;
    if (!earlier && av_seek_frame(&*file_, stream_.index, ticks, 0) < 0) return nullptr;
    run_ = 0;
    latest_ = -kForever;
    Packet packet = Read();
    if (!packet || packet->pts <= edit.begin || packet->dts > from) return packet;
    from = packet->dts - kLeadUp;
  }
}

Packet TrackReader::Next() {
  if (edits_.empty()) return Read();
  for (bool starts = run_ == 0; edit_ < edits_.size(); ++edit_, starts = true) {
    const Edit& edit = edits_[edit_];
    Packet packet = starts ? Start(edit) : Read();
    // A frame may be shown before its time of decoding, by as many as a codec reorders.
    if (starts) spare_ = TypeOf(stream_) == AVMEDIA_TYPE_VIDEO ? 16 : 0;
    if (!packet || (packet->dts >= edit.end && spare_-- <= 0)) continue;
    Delay(*packet, edit.shown - edit.begin);
    showing_ = {edit.shown, edit.end == kForever ? kForever : edit.shown + edit.end - edit.begin};
    return packet;
  }
  return nullptr;
}

void Delay(AVPacket& packet, Time by) {
  if (packet.pts != kNoTime) packet.pts += by;
  if (packet.dts != kNoTime) packet.dts += by;
}

}  // namespace gaussianpsf::cli
