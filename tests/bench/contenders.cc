#include "tests/bench/contenders.h"

#include <stdexcept>
#include <vector>

#include "plugin/side_meta.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

class Element final : public Contender {
 public:
  Element(const Task& task, const char* factory) : task_(task), harness_("", factory) {
    harness_.SetCaps(task.video);
    for (const PlacedMask& mask : task.scene.masks) {
      const Component& from = mask.codes;
      AddSideNews(
          frame_.get(),
          {{std::make_shared<MaskImage>(MaskImage{from.width,
                                                  from.height,
                                                  from.zero,
                                                  mask.white(),
                                                  {from.samples.begin(), from.samples.end()}})}});
    }
  }

  [[nodiscard]] GstElement* element() const { return harness_.element(); }

  void Run() override {
    out_.reset();  // Back to the pool, as a sink would.
    if (task_.restless) {
      g_object_set(element(), "sigma", task_.scene.settings.psf.x.sigma + 0.01 * (++runs_ % 16),
                   nullptr);
    }
    out_ = harness_.Push(frame_);
    if (!out_) throw std::runtime_error("no frame came out");
  }
  Image Result() override { return task_.video.Unpack(out_.get()); }

 private:
  const Task& task_;
  Harness harness_;
  Ref<GstBuffer> frame_{gst_buffer_copy(task_.frame.get())};
  Ref<GstBuffer> out_;
  int runs_ = 0;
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

}  // namespace gaussianpsf::test
