// Calling OpenCV.
#pragma once

#include <new>
#include <opencv2/core.hpp>
#include <stdexcept>

namespace gaussianpsf {

// Throws std::runtime_error with `fault`. OpenCV's own text has several lines, and speaks of its
// source files.
template <class Body>
auto Calling(const char* fault, const Body& body) {
  try {
    return body();
  } catch (const cv::Exception& error) {
    if (error.code == cv::Error::StsNoMem) throw std::bad_alloc();
    throw std::runtime_error(fault);
  }
}

}  // namespace gaussianpsf
