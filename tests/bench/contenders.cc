#include "tests/bench/contenders.h"

#include <cstring>
#include <opencv2/imgproc.hpp>
#include <stdexcept>
#include <vector>

#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

class Element final : public Contender {
 public:
  Element(const Task& task, const char* factory) : task_(task), harness_("", factory) {
    harness_.SetCaps(task.video);
  }

  [[nodiscard]] GstElement* element() const { return harness_.element(); }

  void Run() override {
    out_.reset();  // Back to the pool, as a sink would.
    out_ = harness_.Push(task_.frame);
    if (!out_) throw std::runtime_error("no frame came out");
  }
  Image Result() override { return task_.video.Unpack(out_.get()); }

 private:
  const Task& task_;
  Harness harness_;
  Ref<GstBuffer> out_;
};

// Works from one block of memory to another.
class InMemory : public Contender {
 public:
  explicit InMemory(const Task& task)
      : task_(task),
        size_(task.video.info().size),
        in_(1, static_cast<int>(size_), CV_8U),
        out_(in_.clone()) {
    gst_buffer_extract(task.frame.get(), 0, in_.data, size_);
  }

  Image Result() final {
    return task_.video.Unpack(Ref<GstBuffer>(gst_buffer_new_memdup(out_.data, size_)).get());
  }

 protected:
  const Task& task_;
  std::size_t size_;
  cv::Mat in_;
  cv::Mat out_;
};

class Memcpy final : public InMemory {
 public:
  using InMemory::InMemory;
  void Run() override { std::memcpy(out_.data, in_.data, size_); }
};

class OpenCv final : public InMemory {
 public:
  explicit OpenCv(const Task& task) : InMemory(task) { cv::setNumThreads(1); }

  // In the formats that are timed, plane p starts with component p.
  void Run() override {
    const GstVideoInfo& info = task_.video.info();
    const Psf& psf = task_.scene.settings.psf;
    for (guint p = 0; p < info.finfo->n_planes; ++p) {
      const int bytes = info.finfo->depth[p] > 8 ? 2 : 1;
      const int type =
          CV_MAKETYPE(bytes == 2 ? CV_16U : CV_8U, info.finfo->pixel_stride[p] / bytes);
      const cv::Size size(GST_VIDEO_INFO_COMP_WIDTH(&info, p),
                          GST_VIDEO_INFO_COMP_HEIGHT(&info, p));
      const cv::Mat in(size, type, in_.data + info.offset[p], info.stride[p]);
      cv::Mat out(size, type, out_.data + info.offset[p], info.stride[p]);
      const int factor = 1 << info.finfo->w_sub[p];
      const int window = psf.x.radius == 0 ? 0 : 2 * CeilDiv(psf.x.radius, factor) + 1;
      cv::GaussianBlur(in, out, {window, window}, psf.x.sigma / factor, psf.y.sigma / factor,
                       cv::BORDER_REFLECT);
    }
  }
};

}  // namespace

std::unique_ptr<Contender> MakeGaussianPsf(const Task& task) {
  auto contender = std::make_unique<Element>(task, "gaussianpsf");
  SetProperties(contender->element(), task.scene);
  g_object_set(contender->element(), "n-threads", task.threads, nullptr);
  return contender;
}

std::unique_ptr<Contender> MakeGaussianBlur(const Task& task) {
  auto contender = std::make_unique<Element>(task, "gaussianblur");
  g_object_set(contender->element(), "sigma", task.scene.settings.psf.x.sigma, nullptr);
  return contender;
}

std::unique_ptr<Contender> MakeOpenCv(const Task& task) { return std::make_unique<OpenCv>(task); }
std::unique_ptr<Contender> MakeMemcpy(const Task& task) { return std::make_unique<Memcpy>(task); }

}  // namespace gaussianpsf::test
