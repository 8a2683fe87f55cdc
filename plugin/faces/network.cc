#include "plugin/faces/network.h"

#include <algorithm>
#include <list>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>
#include <stdexcept>
#include <string>

#include "plugin/faces/opencv.h"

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

}  // namespace

struct Network::Impl {
  struct Copy {
    cv::dnn::Net net;
    cv::Mat input;
  };

  [[nodiscard]] cv::dnn::Net Read() const {
    return Calling("it is cut off, or no ONNX file that OpenCV can read",
                   [&] { return cv::dnn::readNetFromONNX(model.data(), model.size()); });
  }

  // OpenCV lays a network out anew for each size, so the last few sizes have a copy each.
  Copy& CopyFor(int rows, int columns) {
    constexpr std::size_t kMostCopies = 5;
    const auto found = std::ranges::find_if(copies, [&](const Copy& copy) {
      return copy.input.size[2] == rows && copy.input.size[3] == columns;
    });
    if (found != copies.end()) {
      copies.splice(copies.begin(), copies, found);
    } else {
      if (copies.size() == kMostCopies) copies.pop_back();
      copies.push_front({Read(), cv::Mat(std::vector{1, kColours, rows, columns}, CV_32F)});
    }
    return copies.front();
  }

  std::string model;
  std::vector<std::string> names = OutputNames();
  std::list<Copy> copies;
  std::vector<cv::Mat> outputs;
};

Network::Network(std::string_view model) : impl_(std::make_unique<Impl>()) {
  if (model.empty()) throw std::runtime_error("it is empty");
  impl_->model = model;
  const cv::dnn::Net net = impl_->Read();
  for (const std::string& name : impl_->names) {
    if (net.getLayerId(name) < 0) throw std::runtime_error("it has no output " + name);
  }
  // One that takes a single size would fail only at the first frame.
  constexpr int kWidth = 96;
  Find({kWidth, 64, kColours, 0, std::vector<std::uint8_t>(std::size_t{kColours} * kWidth)}, 1);
}

Network::~Network() = default;

std::vector<Face> Network::Find(const Bitmap& picture, double least) {
  const int columns = Padded(picture.width);
  const int rows = Padded(picture.height);
  const auto gain = static_cast<float>(GainFor(picture));
  Calling("the network does not run on a picture of this size", [&] {
    auto& [net, input] = impl_->CopyFor(rows, columns);
    std::fill_n(input.ptr<float>(), input.total(), 0.0F);
    for (int colour = 0; colour < kColours; ++colour) {
      for (int y = 0; y < picture.height; ++y) {
        const std::uint8_t* in = picture.row(y) + colour;
        auto* out = input.ptr<float>(0, colour, y);
        for (std::ptrdiff_t x = 0; x < picture.width; ++x) {
          out[x] = std::min(255.0F, gain * static_cast<float>(in[kColours * x]));
        }
      }
    }
    net.setInput(input);
    net.forward(impl_->outputs, impl_->names);
  });

  std::vector<Face> faces;
  auto output = impl_->outputs.begin();
  for (const int stride : kStrides) {
    const std::size_t cells = static_cast<std::size_t>(columns / stride) * (rows / stride);
    AddFaces({stride, columns / stride, Values(output[0], cells), Values(output[1], cells),
              Values(output[2], 4 * cells)},
             least, faces);
    output += 3;
  }
  return faces;
}

void LeaveOneCoreFree() { cv::setNumThreads(std::max(1, cv::getNumberOfCPUs() - 1)); }

void SilenceOpenCv() { cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT); }

}  // namespace gaussianpsf
