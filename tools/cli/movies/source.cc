#include "tools/cli/movies/source.h"

#include <map>
#include <utility>

#include "tools/cli/frame.h"

namespace gaussianpsf::cli {
namespace {

struct Turn {
  const char* direction;
  bool swaps_sides;
};

Turn TurnFor(const std::string& orientation) {
  static const std::map<std::string, Turn> kTurns = {
      {"rotate-90", {"90r", true}},        {"rotate-180", {"180", false}},
      {"rotate-270", {"90l", true}},       {"flip-rotate-0", {"horiz", false}},
      {"flip-rotate-90", {"ur-ll", true}}, {"flip-rotate-180", {"vert", false}},
      {"flip-rotate-270", {"ul-lr", true}}};
  const auto found = kTurns.find(orientation);
  return found == kTurns.end() ? Turn{"", false} : found->second;
}

}  // namespace

VideoSource::VideoSource(std::string name, const Contents& contents)
    : name_(std::move(name)),
      path_(contents.path),
      info_(contents.info),
      size_{info_.width, info_.height, static_cast<double>(info_.par_n) / info_.par_d},
      reader_(name_, path_, contents.tracks, contents.video, TrackReader::Gives::kRaw) {
  const Turn turn = TurnFor(contents.orientation);
  direction_ = turn.direction;
  if (turn.swaps_sides) size_ = {size_.height, size_.width, 1 / size_.pixel_aspect};
}

std::string VideoSource::Describe() const {
  std::string frames = reader_.Describe() + " ! video/x-raw ! capssetter name=" + name_ +
                       "_decoded caps=\"video/x-raw" + ColorimetryField(info_.colorimetry) +
                       "\" ! queue max-size-bytes=0 max-size-buffers=2 name=" + name_;
  if (direction_.empty()) return frames;
  return frames + " ! videoconvert dither=none ! videoflip qos=false video-direction=" + direction_;
}

// A frame is on the screen until the next, whatever its own duration says, and boxes and masks must
// know. So each is swapped for the one before it.
void VideoSource::HoldBack(GstPad* pad, Ref<GstBuffer>& frame) {
  frame.reset(gst_buffer_make_writable(frame.release()));
  if (!GST_BUFFER_DURATION_IS_VALID(frame.get()) && info_.fps_n > 0) {
    frame->duration = gst_util_uint64_scale_int(GST_SECOND, info_.fps_d, info_.fps_n);
  }
  // Bare streams have no times, and an AVI with B-frames repeats some.
  const bool timed = GST_BUFFER_PTS_IS_VALID(frame.get());
  if (!held_ && !timed) frame->pts = SegmentOf(pad).start;
  if (held_ && (!timed || frame->pts <= held_->pts)) {
    if (!GST_BUFFER_DURATION_IS_VALID(held_.get())) {
      throw Failure(path_ + ": its frames have no times");
    }
    frame->pts = held_->pts + held_->duration;
  }
  if (held_) held_->duration = frame->pts - held_->pts;
  std::swap(frame, held_);
}

void VideoSource::Attach(Graph& graph) {
  reader_.Attach(graph);
  graph.OnBuffer(name_ + "_decoded",
                 [this](GstPad* pad, Ref<GstBuffer>& frame) { HoldBack(pad, frame); });
  graph.OnEvent(name_ + "_decoded", [this, queue = graph[name_]](Ref<GstEvent>& event) {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (held_ && (type == GST_EVENT_EOS || type == GST_EVENT_CAPS || type == GST_EVENT_SEGMENT)) {
      gst_pad_chain(Ref<GstPad>(gst_element_get_static_pad(queue, "sink")).get(), held_.release());
    }
  });
  graph.OnBuffer(name_, [this](GstPad* pad, Ref<GstBuffer>& frame) {
    const std::string time = ClockText(SpanOf(pad, frame.get()).start);
    if (GST_BUFFER_FLAG_IS_SET(frame.get(), GST_BUFFER_FLAG_CORRUPTED)) {
      throw Damaged(path_, "the frame at " + time + " is corrupt");
    }
    const GstVideoInfo now = InfoOf(pad);
    if (now.width != info_.width || now.height != info_.height) {
      throw Failure(path_ + ": the picture changes its size at " + time + "; split it there");
    }
  });
}

}  // namespace gaussianpsf::cli
