#include "plugin/faces/network.h"

#include <algorithm>
#include <array>
#include <new>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>
#include <stdexcept>
#include <string>

namespace gaussianpsf {
namespace {

constexpr int kColours = 3;

// OpenCV 4.6 answers at random if a grid is a single cell high.
int Padded(int side) { return std::max(2, CeilDiv(side, kStrides.back())) * kStrides.back(); }

// Three for each stride.
std::vector<std::string> OutputNames() {
  std::vector<std::string> names;
  for (const int stride : kStrides) {
    for (const char* kind : {"cls_", "obj_", "bbox_"}) {
      names.push_back(kind + std::to_string(stride));
    }
  }
  return names;
}

std::span<const float> Values(const cv::Mat& output, std::size_t count) {
  if (output.type() != CV_32F || !output.isContinuous() || output.total() != count) {
    throw std::runtime_error("its outputs are not of YuNet's sizes");
  }
  return {output.ptr<float>(), count};
}

// OpenCV's own text has several lines, and speaks of its source files.
template <class Body>
void Calling(const char* fault, const Body& body) {
  try {
    body();
  } catch (const cv::Exception& error) {
    if (error.code == cv::Error::StsNoMem) throw std::bad_alloc();
    throw std::runtime_error(fault);
  }
}

}  // namespace

struct Network::Impl {
  cv::dnn::Net net;
  std::vector<std::string> names = OutputNames();
  cv::Mat input;
  std::vector<cv::Mat> outputs;
};

Network::Network(std::string_view model) : impl_(std::make_unique<Impl>()) {
  if (model.empty()) throw std::runtime_error("it is empty");
  Calling("it is cut off, or no ONNX file that OpenCV can read",
          [&] { impl_->net = cv::dnn::readNetFromONNX(model.data(), model.size()); });
  for (const std::string& name : impl_->names) {
    if (impl_->net.getLayerId(name) < 0) throw std::runtime_error("it has no output " + name);
  }
  // One that takes a single size would fail only at the first frame.
  constexpr int kWidth = 96;
  const std::array<std::uint8_t, std::size_t{kColours}* kWidth> row = {};
  Find({row.data(), 0}, kWidth, 64, 1);
}

Network::~Network() = default;

std::vector<Face> Network::Find(View<const std::uint8_t> pixels, int width, int height,
                                double threshold) {
  const int columns = Padded(width);
  const int rows = Padded(height);
  Calling("the network does not run on a picture of this size", [&] {
    cv::Mat& input = impl_->input;
    input.create({1, kColours, rows, columns}, CV_32F);
    std::fill_n(input.ptr<float>(), input.total(), 0.0F);
    for (int colour = 0; colour < kColours; ++colour) {
      for (int y = 0; y < height; ++y) {
        const std::uint8_t* in = pixels.At(y, colour);
        auto* out = input.ptr<float>(0, colour, y);
        for (std::ptrdiff_t x = 0; x < width; ++x) out[x] = in[kColours * x];
      }
    }
    impl_->net.setInput(input);
    impl_->net.forward(impl_->outputs, impl_->names);
  });

  std::vector<Face> faces;
  auto output = impl_->outputs.begin();
  for (const int stride : kStrides) {
    const std::size_t cells = static_cast<std::size_t>(columns / stride) * (rows / stride);
    AddFaces({stride, columns / stride, Values(output[0], cells), Values(output[1], cells),
              Values(output[2], 4 * cells)},
             threshold, faces);
    output += 3;
  }
  Suppress(faces);
  return faces;
}

void SilenceOpenCv() { cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT); }

}  // namespace gaussianpsf
