// YuNet, run by OpenCV.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "plugin/faces/faces.h"

namespace gaussianpsf {

// For the whole process, so only for a program that is ours.
void SilenceOpenCv();

// Any call may throw std::runtime_error, whose text completes a sentence.
class Network {
 public:
  // From the bytes of an ONNX file, which it tries out.
  explicit Network(std::string_view model);
  ~Network();

  // In a picture of blue, green and red bytes, and in its coordinates.
  std::vector<Face> Find(View<const std::uint8_t> pixels, int width, int height, double threshold);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace gaussianpsf
