#include "plugin/combiner/pace.h"

#include <gst/video/video.h>

#include <algorithm>

#include "plugin/base/handles.h"

namespace gaussianpsf {
namespace {

Pace OfPeer(GstPad* sink) {
  const Ref<GstQuery> query(gst_query_new_latency());
  if (!gst_pad_peer_query(sink, query.get())) return {};
  gboolean live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(query.get(), &live, &least, &most);
  return live ? Pace{true, true, Bounded(least), most} : Pace{.known = true};
}

}  // namespace

Pace Pace::Ask(GstPad* video, gint64 at_least) {
  struct Poll {
    GstPad* video;
    Pace pace;
  } poll{video, OfPeer(video)};
  const auto ask_side = [](GstElement* /*element*/, GstPad* pad, gpointer data) -> gboolean {
    auto& [video_pad, pace] = *static_cast<Poll*>(data);
    pace.live = pace.live || (pad != video_pad && OfPeer(pad).live);
    return TRUE;
  };
  gst_element_foreach_sink_pad(GST_PAD_PARENT(video), ask_side, &poll);

  Pace& pace = poll.pace;
  const gint64 more = std::max<gint64>(0, at_least - pace.least);
  pace.least += more;
  if (GST_CLOCK_TIME_IS_VALID(pace.most)) pace.most = Bounded(pace.most) + more;
  return pace;
}

void Pace::Answer(GstQuery* query, gint64 own) const {
  gst_query_set_latency(query, live, least + own,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
}

gint64 Bounded(GstClockTime time) {
  return static_cast<gint64>(std::min<GstClockTime>(time, G_MAXINT64 / 8));
}

void AskForSpareFrames(GstQuery* query, gint64 waiting, gint64 lookahead) {
  GstCaps* caps = nullptr;
  gst_query_parse_allocation(query, &caps, nullptr);
  GstVideoInfo info;
  if (caps == nullptr || !gst_video_info_from_caps(&info, caps)) return;
  const auto frames_in = [&](gint64 time) {
    constexpr int kUsualRate = 30;
    return info.fps_n > 0 ? gst_util_uint64_scale_ceil(time, info.fps_n, info.fps_d * GST_SECOND)
                          : gst_util_uint64_scale_ceil(time, kUsualRate, GST_SECOND);
  };
  // Two may be queued at any time. With too few for waiting, a camera drops frames; but with too
  // few for looking ahead, a decoder would hang.
  const auto spare = static_cast<guint>(2 + std::min<guint64>(frames_in(waiting), 24) +
                                        std::min<guint64>(frames_in(lookahead), 1024));
  if (gst_query_get_n_allocation_pools(query) == 0) {
    gst_query_add_allocation_pool(query, nullptr, info.size, 0, 0);
  }
  for (guint i = 0; i < gst_query_get_n_allocation_pools(query); ++i) {
    GstBufferPool* offered = nullptr;
    guint size = 0;
    guint least = 0;
    guint most = 0;
    gst_query_parse_nth_allocation_pool(query, i, &offered, &size, &least, &most);
    const Ref<GstBufferPool> pool(offered);
    gst_query_set_nth_allocation_pool(query, i, offered, size, least + spare,
                                      most == 0 ? 0 : std::max(most, least + spare));
  }
}

}  // namespace gaussianpsf
