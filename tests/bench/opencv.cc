// What a user of OpenCV would write.
#include <algorithm>
#include <array>
#include <cstring>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "tests/bench/contenders.h"
#include "tests/support/reference_turned.h"

namespace gaussianpsf::test {
namespace {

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

class OpenCv : public InMemory {
 public:
  explicit OpenCv(const Task& task) : InMemory(task) { cv::setNumThreads(1); }

  void Run() override {
    ForEachPlane([&](const cv::Mat& in, cv::Mat out, int factor) { Blur(in, out, factor); });
  }

 protected:
  // In the formats that are timed, plane p starts with component p.
  template <class Visit>
  void ForEachPlane(const Visit& visit) {
    const GstVideoInfo& info = task_.video.info();
    for (guint p = 0; p < info.finfo->n_planes; ++p) {
      const int bytes = info.finfo->depth[p] > 8 ? 2 : 1;
      const int type =
          CV_MAKETYPE(bytes == 2 ? CV_16U : CV_8U, info.finfo->pixel_stride[p] / bytes);
      const cv::Size size(GST_VIDEO_INFO_COMP_WIDTH(&info, p),
                          GST_VIDEO_INFO_COMP_HEIGHT(&info, p));
      visit(cv::Mat(size, type, in_.data + info.offset[p], info.stride[p]),
            cv::Mat(size, type, out_.data + info.offset[p], info.stride[p]),
            1 << info.finfo->w_sub[p]);
    }
  }

  void Blur(const cv::Mat& in, cv::Mat& out, int factor) const {
    const Psf& psf = task_.scene.settings.psf;
    const int window = psf.x.radius == 0 ? 0 : 2 * CeilDiv(psf.x.radius, factor) + 1;
    cv::GaussianBlur(in, out, {window, window}, psf.x.sigma / factor, psf.y.sigma / factor,
                     cv::BORDER_REFLECT);
  }
};

class Filter2D final : public OpenCv {
 public:
  explicit Filter2D(const Task& task) : OpenCv(task), kernels_{KernelOf(1), KernelOf(2)} {}

  void Run() override {
    ForEachPlane([&](const cv::Mat& in, cv::Mat out, int factor) {
      cv::filter2D(in, out, -1, kernels_[factor / 2], {-1, -1}, 0, cv::BORDER_REFLECT);
    });
  }

 private:
  // Without the faintest thousandth of its weight, which is about what we cut too.
  [[nodiscard]] cv::Mat KernelOf(int factor) const {
    std::vector<Spot> spots = TurnedKernel(task_.scene.settings.psf, factor, factor);
    std::erase_if(spots, [](const Spot& spot) { return spot.weight < 1e-3; });
    const int reach_x = std::ranges::max(spots, {}, &Spot::x).x;
    const int reach_y = spots.back().y;
    cv::Mat kernel = cv::Mat::zeros(2 * reach_y + 1, 2 * reach_x + 1, CV_32F);
    for (const auto& [x, y, weight] : spots) {
      kernel.at<float>(reach_y - y, reach_x - x) = static_cast<float>(weight);
    }
    return kernel / cv::sum(kernel)[0];
  }

  std::array<cv::Mat, 2> kernels_;  // For luma, and for chroma.
};

class OpenCvInRegions final : public OpenCv {
 public:
  explicit OpenCvInRegions(const Task& task) : OpenCv(task) {
    for (const auto& [codes, place] : task.scene.masks) {
      cv::Mat(codes.samples).reshape(1, codes.height).convertTo(mask_, CV_32F, 1.0 / 255);
    }
  }

  void Run() override {
    const Scene& scene = task_.scene;
    if (mask_.empty() && !scene.invert) in_.copyTo(out_);
    ForEachPlane([&](const cv::Mat& in, const cv::Mat& out, int factor) {
      Work& work = work_[factor / 2];
      const cv::Rect all({}, in.size());
      if (!mask_.empty()) {
        cv::resize(mask_, work.coverage, in.size());
        return Blend(in, out, factor, work);
      }
      for (const auto& [x, y] : *scene.regions) {
        const cv::Rect box(x.begin / factor, y.begin / factor, x.size() / factor,
                           y.size() / factor);
        const int fringe = static_cast<int>(scene.feather * std::min(box.width, box.height));
        const cv::Rect grown = box - cv::Point(fringe, fringe) + cv::Size(2 * fringe, 2 * fringe);
        const cv::Rect area = scene.invert ? all : all & grown;
        // The quickest feather that it has is a box filter.
        work.coverage.create(area.size(), CV_32F);
        work.coverage = scene.invert ? 1 : 0;
        cv::ellipse(work.coverage, (box.tl() + box.br()) / 2 - area.tl(),
                    (box.size() + cv::Size(fringe, fringe)) / 2, 0, 0, 360, scene.invert ? 0 : 1,
                    cv::FILLED);
        cv::blur(work.coverage, work.coverage, {fringe, fringe});
        Blend(in(area), out(area), factor, work);
      }
    });
  }

 private:
  // Kept from frame to frame, to spare it the allocations.
  struct Work {
    cv::Mat coverage, rest, weights, weighted, blurred;
  };

  void Blend(const cv::Mat& in, cv::Mat out, int factor, Work& work) const {
    if (task_.scene.settings.isolate) {
      cv::merge(std::vector(in.channels(), work.coverage), work.weights);
      cv::multiply(in, work.weights, work.weighted, 1, CV_32F);
      Blur(work.weighted, work.weighted, factor);
      Blur(work.weights, work.weights, factor);
      cv::divide(work.weighted, work.weights, work.blurred, 1, CV_8U);
    } else {
      Blur(in, work.blurred, factor);
    }
    cv::subtract(1, work.coverage, work.rest);
    cv::blendLinear(work.blurred, in, work.coverage, work.rest, out);
  }

  cv::Mat mask_;
  std::array<Work, 2> work_;  // For luma, and for chroma.
};

}  // namespace

std::unique_ptr<Contender> MakeOpenCv(const Task& task) { return std::make_unique<OpenCv>(task); }

std::unique_ptr<Contender> MakeFilter2D(const Task& task) {
  return std::make_unique<Filter2D>(task);
}

std::unique_ptr<Contender> MakeOpenCvInRegions(const Task& task) {
  return std::make_unique<OpenCvInRegions>(task);
}

std::unique_ptr<Contender> MakeMemcpy(const Task& task) { return std::make_unique<Memcpy>(task); }

}  // namespace gaussianpsf::test
