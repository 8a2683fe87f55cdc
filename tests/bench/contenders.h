// The filters that are timed, each set up to blur one frame again and again on one thread.
#pragma once

#include <memory>
#include <string>

#include "tests/support/video.h"

namespace gaussianpsf::test {

class Contender {
 public:
  virtual ~Contender() = default;
  virtual void Run() = 0;
  // The latest run's picture.
  virtual Image Result() = 0;
};

// What changes with every frame: σ, or the angle of a turned kernel; or the coverage.
enum class Change { kNothing, kKernel, kMap };

struct Task {
  Video video;
  Ref<GstBuffer> frame;
  Scene scene;
  int threads = 1;
  Change change = Change::kNothing;
};

std::unique_ptr<Contender> MakeGaussianPsf(const Task& task);
// Ours in a planar format, between two of videoconvert's converters.
std::unique_ptr<Contender> MakeConverted(const Task& task);
// GStreamer's own, which takes AYUV and σ up to 20.
std::unique_ptr<Contender> MakeGaussianBlur(const Task& task);
std::unique_ptr<Contender> MakeOpenCv(const Task& task);
// With a turned kernel, in two dimensions.
std::unique_ptr<Contender> MakeFilter2D(const Task& task);
// As its users would blend: for 8-bit video, with one mask or with ellipses.
std::unique_ptr<Contender> MakeOpenCvInRegions(const Task& task);
// FFmpeg's, which is closer to a Gaussian the more steps it takes.
std::unique_ptr<Contender> MakeGblur(const Task& task, int steps);
// Its directional blur, for a thin line.
std::unique_ptr<Contender> MakeDblur(const Task& task);
// Its box whose size varies, with the scene's coverage as its map.
std::unique_ptr<Contender> MakeVarblur(const Task& task);
// It works in OpenCV's memory.
std::unique_ptr<Contender> MakeMemcpy(const Task& task);

}  // namespace gaussianpsf::test
