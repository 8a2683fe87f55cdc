#include "tools/cli/av/filter.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include <array>
#include <utility>

namespace gaussianpsf::cli {
namespace {

constexpr const char* kConvert = "convert frames of this format";

std::string Described(const std::string& chain, const AVFrame& frame) {
  const auto field = [](const char* name, int value) { return name + std::to_string(value); };
  if (frame.nb_samples > 0) {
    return field("abuffer=time_base=1/", kSecond) + field(":sample_fmt=", frame.format) +
           field(":sample_rate=", frame.sample_rate) +
           ":channel_layout=" + LayoutName(frame.ch_layout) + "," + chain + ",abuffersink";
  }
  return "sws_flags=bicubic+accurate_rnd+full_chroma_int;" + field("buffer=time_base=1/", kSecond) +
         field(":width=", frame.width) + field(":height=", frame.height) +
         field(":pix_fmt=", frame.format) + "," + chain + ",buffersink";
}

}  // namespace

void FilterChain::Send(const std::string& chain, Raw frame) {
  if (frame && description_ != Described(chain, *frame)) {
    description_ = Described(chain, *frame);
    graph_.reset(Allocated(avfilter_graph_alloc()));
    graph_->nb_threads = 1;
    Check(avfilter_graph_parse(graph_.get(), description_.c_str(), nullptr, nullptr, nullptr),
          kConvert);
    source_ = graph_->filters[0];
    sink_ = graph_->filters[graph_->nb_filters - 1];
    Check(avfilter_graph_config(graph_.get(), nullptr), kConvert);
  }
  if (source_) Check(av_buffersrc_add_frame(source_, frame.get()), kConvert);
}

Raw FilterChain::Take() {
  Raw frame = NewRaw();
  const int status = sink_ ? av_buffersink_get_frame(sink_, frame.get()) : AVERROR_EOF;
  if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return nullptr;
  Check(status, kConvert);
  frame->pts = ToTime(frame->pts, av_buffersink_get_time_base(sink_));
  return frame;
}

std::string LayoutName(const AVChannelLayout& layout) {
  std::array<char, 512> name = {};
  av_channel_layout_describe(&layout, name.data(), name.size());
  return name.data();
}

}  // namespace gaussianpsf::cli
