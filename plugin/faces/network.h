// YuNet, run by OpenCV.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "plugin/faces/bitmap.h"
#include "plugin/faces/faces.h"

namespace gaussianpsf {

// These are for the whole process, so only for a program that is ours.
void SilenceOpenCv();
void LeaveOneCoreFree();

// Any call may throw std::runtime_error, whose text completes a sentence.
class Network {
 public:
  // From the bytes of an ONNX file, which it tries out.
  explicit Network(std::string_view model);
  ~Network();

  // Every answer with at least this score, in the picture's coordinates. It is brightened if dark.
  std::vector<Face> Find(const Bitmap& picture, double least);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace gaussianpsf
