#include "tools/cli/movies/reader.h"

#include <cstring>
#include <utility>

#include "tools/cli/input.h"
#include "tools/cli/owned.h"
#include "tools/cli/packages.h"
#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

std::string DescribeDemuxer(const std::string& name) {
  return "filesrc name=" + name + "_file ! parsebin name=" + name + "_demux";
}

// qtdemux holds a packet's time in its track against the length of the movie, and so cuts a trimmed
// file short. It is told that the length is unknown; each track still ends where its edits say.
void HideMovieLength(GstPad* /*pad*/, Ref<GstBuffer>& chunk) {
  Bytes head(28);
  gst_buffer_extract(chunk.get(), 0, head.data(), head.size());
  const auto has = [&](int at, const char* name) { return std::memcmp(&head[at], name, 4) == 0; };
  if (!has(4, "moov") || !has(12, "mvhd")) return;
  const bool wide = head[16] == 1;
  chunk.reset(gst_buffer_make_writable(chunk.release()));
  gst_buffer_memset(chunk.get(), wide ? 40 : 32, 0, wide ? 8 : 4);
}

std::string IdOf(GstPad* pad) {
  const Ref<gchar> id(gst_pad_get_stream_id(pad));
  return id ? id.get() : GST_PAD_NAME(pad);
}

// A file's contents must not make us fetch anything.
void StayOffTheNetwork(GstElement* bin) {
  const auto select = +[](GstElement*, GstPad*, GstCaps*, GstElementFactory* factory, gpointer) {
    constexpr int kTry = 0;
    constexpr int kSkip = 2;
    const gchar* kind = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
    return std::strstr(kind, "Adaptive") || std::strstr(kind, "Network") ? kSkip : kTry;
  };
  g_signal_connect(bin, "autoplug-select", G_CALLBACK(select), nullptr);
}

void AttachDemuxer(Graph& graph, const std::string& name, const std::string& path) {
  g_object_set(graph[name + "_file"], "location", path.c_str(), nullptr);
  graph.OnBuffer(name + "_file", HideMovieLength);
  graph.Blame(name + "_file", "cannot read " + path + ": ");
  graph.Blame(name + "_demux", Damaged(path, "").what());
  StayOffTheNetwork(graph[name + "_demux"]);
  // Parsers are left to those who need them: some alter times, and some wait for sparse tracks.
  const auto is_container = +[](GstElement*, GstPad*, GstCaps* caps, gpointer) -> gboolean {
    return !ElementsFor(GST_ELEMENT_FACTORY_TYPE_DEMUXER, caps).empty();
  };
  g_signal_connect(graph[name + "_demux"], "autoplug-continue", G_CALLBACK(is_container), nullptr);
}

// By default, decoders skip what they cannot read.
void MakeStrict(GstBin* /*outer*/, GstBin* /*inner*/, GstElement* element, gpointer /*data*/) {
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(element), "max-errors")) {
    g_object_set(element, "max-errors", 0, nullptr);
  }
}

}  // namespace

TrackReader::TrackReader(std::string name, std::string path, const std::vector<Track>& tracks,
                         std::size_t index, Gives gives)
    : name_(std::move(name)), path_(std::move(path)), id_(tracks[index].id), gives_(gives) {
  for (const Track& track : tracks) unseen_.insert(track.id);
}

std::string TrackReader::Describe() const {
  std::string packets = DescribeDemuxer(name_) + " queue name=" + name_ + "_packets";
  if (gives_ == Gives::kPackets) return packets;
  return packets + " ! decodebin force-sw-decoders=true name=" + name_ + "_decode";
}

void TrackReader::Attach(Graph& graph) {
  AttachDemuxer(graph, name_, path_);
  graph.OnNewPad(name_ + "_demux", [this, &graph](GstPad* pad) {
    if (unseen_.erase(IdOf(pad)) == 0) {
      throw Failure(path_ + ": its tracks change midway; split it there");
    }
    if (IdOf(pad) != id_) return graph.Drain(pad, [](bool /*ended*/) {});
    GstElement* queue = graph[name_ + "_packets"];
    gst_pad_link(pad, Ref<GstPad>(gst_element_get_static_pad(queue, "sink")).get());
  });
  if (gives_ == Gives::kPackets) return;
  const std::string decoder = name_ + "_decode";
  graph.Blame(decoder, Damaged(path_, "").what());
  StayOffTheNetwork(graph[decoder]);
  graph.OnUnknownType(decoder, [this](const GstCaps* caps) { throw MissingDecoder(path_, caps); });
  g_signal_connect(graph[decoder], "deep-element-added", G_CALLBACK(MakeStrict), nullptr);
}

std::vector<Track> ListTracks(const std::string& path, bool to_the_end) {
  Graph graph(DescribeDemuxer("in"));
  AttachDemuxer(graph, "in", path);
  std::vector<Track> tracks;
  graph.OnNewPad("in_demux", [&](GstPad* pad) {
    GstCaps* caps = gst_pad_get_current_caps(pad);
    tracks.push_back({IdOf(pad), Ref<GstCaps>(caps ? caps : gst_pad_query_caps(pad, nullptr))});
    graph.Drain(pad, [&](bool ended) {
      if (ended || !to_the_end) graph.Finish();
    });
  });
  graph.Run();
  return tracks;
}

std::vector<std::string> ElementsFor(GstElementFactoryListType type, const GstCaps* caps) {
  using List = Owned<GList, gst_plugin_feature_list_free>;
  const List all(g_list_sort(gst_element_factory_list_get_elements(type, GST_RANK_MARGINAL),
                             gst_plugin_feature_rank_compare_func));
  const List apt(gst_element_factory_list_filter(all.get(), caps, GST_PAD_SINK, FALSE));
  std::vector<std::string> names;
  for (const GList* item = apt.get(); item; item = item->next) {
    names.emplace_back(GST_OBJECT_NAME(item->data));
  }
  return names;
}

}  // namespace gaussianpsf::cli
