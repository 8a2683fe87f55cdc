// FFmpeg's blurs take planar formats only, so they get the same samples in planes, converted ahead
// of the timing. They work in place, which spares them the output frame that the others write.
#include <cstring>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <string>

#include "tests/bench/contenders.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/pixdesc.h>
}

namespace gaussianpsf::test {
namespace {

void Check(int status) {
  if (status < 0) throw std::runtime_error("libavfilter failed with " + std::to_string(status));
}

AVPixelFormat PlanarFormat(const Image& image) {
  if (image.size() == 1) return AV_PIX_FMT_GRAY8;
  if (image.size() == 4) return AV_PIX_FMT_YUVA444P;
  if (image[1].factor_x == 1) return AV_PIX_FMT_YUV444P;
  return image[0].bits == 8 ? AV_PIX_FMT_YUV420P : AV_PIX_FMT_YUV420P10;
}

class InLibavfilter final : public Contender {
 public:
  InLibavfilter(const Task& task, const char* name, const std::string& options)
      : image_(task.video.Unpack(task.frame.get())) {
    frame_->format = PlanarFormat(image_);
    frame_->width = image_[0].width;
    frame_->height = image_[0].height;
    Check(av_frame_get_buffer(frame_.get(), 0));
    ForEachSample([](double& sample, std::uint8_t* place, int bytes) {
      const int word = static_cast<int>(sample);
      std::memcpy(place, &word, bytes);
    });

    graph_->nb_threads = 1;
    source_ = Append("buffer", "time_base=1/30:pix_fmt=" + std::to_string(frame_->format) +
                                   ":width=" + std::to_string(frame_->width) +
                                   ":height=" + std::to_string(frame_->height));
    Append(name, options);
    Append("buffersink", "");
    Check(avfilter_graph_config(graph_.get(), nullptr));
  }

  void Run() override {
    Check(av_buffersrc_add_frame(source_, frame_.get()));
    Check(av_buffersink_get_frame(last_, frame_.get()));
  }

  Image Result() override {
    ForEachSample([](double& sample, const std::uint8_t* place, int bytes) {
      int word = 0;
      std::memcpy(&word, place, bytes);
      sample = word;
    });
    return image_;
  }

 private:
  struct Free {
    void operator()(AVFrame* frame) const { av_frame_free(&frame); }
    void operator()(AVFilterGraph* graph) const { avfilter_graph_free(&graph); }
  };

  AVFilterContext* Append(const char* name, const std::string& options) {
    AVFilterContext* filter = nullptr;
    Check(avfilter_graph_create_filter(&filter, avfilter_get_by_name(name), name,
                                       options.empty() ? nullptr : options.c_str(), nullptr,
                                       graph_.get()));
    if (last_ != nullptr) Check(avfilter_link(last_, 0, filter, 0));
    return last_ = filter;
  }

  template <class Visit>
  void ForEachSample(const Visit& visit) {
    for (std::size_t c = 0; c < image_.size(); ++c) {
      const int bytes = image_[c].bits > 8 ? 2 : 1;
      image_[c].ForEach([&](int x, int y) {
        visit(image_[c].at(x, y), &frame_->data[c][y * frame_->linesize[c] + x * bytes], bytes);
      });
    }
  }

  Image image_;
  std::unique_ptr<AVFrame, Free> frame_{av_frame_alloc()};
  std::unique_ptr<AVFilterGraph, Free> graph_{avfilter_graph_alloc()};
  AVFilterContext* source_ = nullptr;
  AVFilterContext* last_ = nullptr;
};

}  // namespace

std::unique_ptr<Contender> MakeGblur(const Task& task, int steps) {
  return std::make_unique<InLibavfilter>(
      task, "gblur",
      "sigma=" + std::to_string(task.scene.settings.psf.x.sigma) +
          ":steps=" + std::to_string(steps));
}

std::unique_ptr<Contender> MakeDblur(const Task& task) {
  const Psf& psf = task.scene.settings.psf;
  // Its streak fades exponentially, with a variance of twice its radius squared.
  return std::make_unique<InLibavfilter>(
      task, "dblur",
      "radius=" + std::to_string(psf.x.sigma / std::numbers::sqrt2) +
          ":angle=" + std::to_string(psf.angle));
}

}  // namespace gaussianpsf::test
