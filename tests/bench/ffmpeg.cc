// FFmpeg's blurs take planar formats only, so they get the same samples in planes, converted ahead
// of the timing. They work in place, which spares them the output frame that the others write.
#include <cmath>
#include <cstring>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/bench/contenders.h"
#include "tests/support/reference_coverage.h"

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
  // A map is a second input, which comes once.
  InLibavfilter(const Task& task, const char* name, const std::string& options, Image map = {})
      : image_(task.video.Unpack(task.frame.get())), frame_(FrameOf(image_)) {
    graph_->nb_threads = 1;
    const std::string format = "time_base=1/30:pix_fmt=" + std::to_string(frame_->format) +
                               ":width=" + std::to_string(frame_->width) +
                               ":height=" + std::to_string(frame_->height);
    source_ = Add("buffer", format, {});
    std::vector inputs = {source_};
    if (!map.empty()) inputs.push_back(Add("buffer", format, {}));
    sink_ = Add("buffersink", "", {Add(name, options, inputs)});
    Check(avfilter_graph_config(graph_.get(), nullptr));
    if (map.empty()) return;
    Check(av_buffersrc_add_frame(inputs.back(), FrameOf(map).get()));
    Check(av_buffersrc_add_frame(inputs.back(), nullptr));
  }

  void Run() override {
    frame_->pts = frames_++;
    Check(av_buffersrc_add_frame(source_, frame_.get()));
    Check(av_buffersink_get_frame(sink_, frame_.get()));
  }

  Image Result() override {
    ForEachSample(image_, *frame_, [](double& sample, const std::uint8_t* place, int bytes) {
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

  static std::unique_ptr<AVFrame, Free> FrameOf(Image& image) {
    std::unique_ptr<AVFrame, Free> frame(av_frame_alloc());
    frame->format = PlanarFormat(image);
    frame->width = image[0].width;
    frame->height = image[0].height;
    frame->pts = 0;
    Check(av_frame_get_buffer(frame.get(), 0));
    ForEachSample(image, *frame, [](double& sample, std::uint8_t* place, int bytes) {
      const int word = static_cast<int>(sample);
      std::memcpy(place, &word, bytes);
    });
    return frame;
  }

  template <class Visit>
  static void ForEachSample(Image& image, const AVFrame& frame, const Visit& visit) {
    for (std::size_t c = 0; c < image.size(); ++c) {
      const int bytes = image[c].bits > 8 ? 2 : 1;
      image[c].ForEach([&](int x, int y) {
        visit(image[c].at(x, y), &frame.data[c][y * frame.linesize[c] + x * bytes], bytes);
      });
    }
  }

  AVFilterContext* Add(const char* name, const std::string& options,
                       const std::vector<AVFilterContext*>& inputs) {
    AVFilterContext* filter = nullptr;
    Check(avfilter_graph_create_filter(&filter, avfilter_get_by_name(name), name,
                                       options.empty() ? nullptr : options.c_str(), nullptr,
                                       graph_.get()));
    for (unsigned pad = 0; pad < inputs.size(); ++pad) {
      Check(avfilter_link(inputs[pad], 0, filter, pad));
    }
    return filter;
  }

  Image image_;
  std::unique_ptr<AVFrame, Free> frame_;
  std::unique_ptr<AVFilterGraph, Free> graph_{avfilter_graph_alloc()};
  AVFilterContext* source_ = nullptr;
  AVFilterContext* sink_ = nullptr;
  int frames_ = 0;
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

std::unique_ptr<Contender> MakeVarblur(const Task& task) {
  Image map = task.video.Blank();
  for (Component& plane : map) {
    plane = ReferenceCoverage(task.scene, plane, task.video.info().width, task.video.info().height);
    for (double& m : plane.samples) m = std::round(255 * m / plane.factor_x);
  }
  // A box spreads light as far as a Gaussian whose σ is its radius over √3.
  const auto radius = std::lround(task.scene.settings.psf.x.sigma * std::numbers::sqrt3);
  return std::make_unique<InLibavfilter>(task, "varblur", "max_r=" + std::to_string(radius), map);
}

}  // namespace gaussianpsf::test
