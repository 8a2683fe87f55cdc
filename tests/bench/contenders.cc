#include "tests/bench/contenders.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <vector>

#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

class Element final : public Contender {
 public:
  Element(const Task& task, const char* factory)
      : task_(task), harness_(task.scene.linear ? "linear=true" : "", factory) {
    harness_.SetCaps(task.video);
    std::vector<PlacedMask> masks = task.scene.masks;
    for (Ref<GstBuffer>& frame : frames_) {
      frame.reset(gst_buffer_copy(task.frame.get()));
      AddMasks(frame.get(), task.video, masks);
      for (auto& [codes, place] : masks) {
        std::rotate(codes.samples.begin(), codes.samples.begin() + 1, codes.samples.end());
      }
    }
  }

  [[nodiscard]] GstElement* element() const { return harness_.element(); }

  void Run() override {
    out_.reset();  // Back to the pool, as a sink would.
    const double change = 0.01 * (++runs_ % 16);
    const Psf& psf = task_.scene.settings.psf;
    const bool moves = task_.change == Change::kMap;
    if (task_.change == Change::kKernel) {
      g_object_set(element(), psf.turned() ? "angle" : "sigma",
                   (psf.turned() ? psf.angle : psf.x.sigma) + change, nullptr);
    }
    if (moves) g_object_set(element(), "feather", task_.scene.feather + change, nullptr);
    out_ = harness_.Push(frames_[moves ? runs_ % 2 : 0]);
    if (!out_) throw std::runtime_error("no frame came out");
  }
  Image Result() override { return task_.video.Unpack(out_.get()); }

 private:
  const Task& task_;
  Harness harness_;
  std::array<Ref<GstBuffer>, 2> frames_;  // The second has its masks a sample further left.
  Ref<GstBuffer> out_;
  int runs_ = 0;
};

// The planar format with the same samples, or the nearest.
const char* PlanarFor(const GstVideoInfo& info) {
  if (GST_VIDEO_INFO_IS_GRAY(&info)) return "GRAY16_LE";
  if (GST_VIDEO_INFO_IS_RGB(&info)) return "BGRx";
  if (GST_VIDEO_INFO_HAS_ALPHA(&info)) return "A444_10LE";
  return info.finfo->depth[0] == 8 ? "I420" : "I422_10LE";
}

class Converted final : public Contender {
 public:
  explicit Converted(const Task& task) : task_(task) {
    InitGStreamer();
    const std::string chain = std::string("videoconvert dither=none ! video/x-raw,format=") +
                              PlanarFor(task.video.info()) + " ! gaussianpsf sigma=" +
                              std::to_string(task.scene.settings.psf.x.sigma) +
                              " ! videoconvert dither=none";
    harness_.reset(gst_harness_new_parse(chain.c_str()));
    gst_harness_set_caps(harness_.get(), task.video.caps().release(), task.video.caps().release());
  }

  void Run() override {
    out_.reset();
    out_.reset(gst_harness_push_and_pull(harness_.get(), gst_buffer_ref(task_.frame.get())));
  }
  Image Result() override { return task_.video.Unpack(out_.get()); }

 private:
  const Task& task_;
  std::unique_ptr<GstHarness, decltype(&gst_harness_teardown)> harness_{nullptr,
                                                                        gst_harness_teardown};
  Ref<GstBuffer> out_;
};

}  // namespace

std::unique_ptr<Contender> MakeConverted(const Task& task) {
  return std::make_unique<Converted>(task);
}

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

}  // namespace gaussianpsf::test
