#include "tools/cli/movies/container.h"

#include <utility>

#include "tools/cli/movies/tags.h"
#include "tools/cli/packages.h"

namespace gaussianpsf::cli {
namespace {

// A muxer does not wait for a sparse track, and could finish without its last lines.
void MakeDense(Ref<GstEvent>& event) {
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_GAP) return event.reset();
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_STREAM_START) return;
  event.reset(gst_event_make_writable(event.release()));
  gst_event_set_stream_flags(event.get(), GST_STREAM_FLAG_NONE);
}

// qtmux would take the time before the first line off the end of the track.
void StartWithABlank(GstPad* pad, const GstBuffer* first) {
  const GstClockTime start = SegmentOf(pad).start;
  if (first->pts <= start) return;
  GstBuffer* blank = gst_buffer_new_memdup("", 1);
  blank->pts = start;
  blank->duration = first->pts - start;
  gst_pad_chain(Ref<GstPad>(gst_pad_get_peer(pad)).get(), blank);
}

}  // namespace

const char* Container::muxer() const {
  if (kind_ == Kind::kMp4) return "mp4mux";
  if (kind_ == Kind::kMov) return "qtmux";
  return kind_ == Kind::kMkv ? "matroskamux" : "webmmux";
}

Ref<GstCaps> Container::Takes(const std::string& type) const {
  // webmmux offers Matroska's subtitles, which WebM does not allow.
  if (kind_ == Kind::kWebm && type == "subtitle") return Ref<GstCaps>(gst_caps_new_empty());
  const Ref<GstElement> element(gst_element_factory_make(muxer(), nullptr));
  if (!element) throw MissingElement(muxer());
  GstPadTemplate* pad = gst_element_get_pad_template(element.get(), (type + "_%u").c_str());
  Ref<GstCaps> caps(gst_pad_template_get_caps(pad));
  if (!is_quicktime()) return caps;
  // GStreamer 1.22 writes Opus's header in the wrong byte order, and players skip the first sound.
  const Ref<GstCaps> opus(gst_caps_new_empty_simple("audio/x-opus"));
  return Ref<GstCaps>(gst_caps_subtract(caps.get(), opus.get()));
}

std::string Container::AddTrack(const std::string& type) {
  pads_.push_back(type + "_" + std::to_string(pads_.size()));
  return " ! queue name=to_" + pads_.back() + " ! mux." + pads_.back() + " ";
}

std::string Container::Describe() const {
  return std::string(muxer()) + " name=mux ! filesink name=out";
}

void Container::Attach(Graph& graph) {
  g_object_set(graph["out"], "location", output_.partial().c_str(), nullptr);
  graph.Blame("out", "cannot write " + output_.name() + ": ");
  for (const std::string& name : pads_) {
    graph.OnEvent("to_" + name, [](Ref<GstEvent>& event) {
      SiftTags(event);
      MakeDense(event);
    });
    if (!is_quicktime() || !name.starts_with("subtitle")) continue;
    graph.OnBuffer("to_" + name, [first = true](GstPad* pad, Ref<GstBuffer>& line) mutable {
      if (std::exchange(first, false)) StartWithABlank(pad, line.get());
    });
  }
  if (is_quicktime()) {
    // Ticks that fit all the usual rates. The default fits the nominal rate alone.
    constexpr guint kTicks = 120000;
    const Ref<GstPad> video(gst_element_get_static_pad(graph["mux"], pads_.front().c_str()));
    g_object_set(video.get(), "trak-timescale", kTicks, nullptr);
    g_object_set(graph["mux"], "movie-timescale", kTicks, nullptr);
  }
}

}  // namespace gaussianpsf::cli
