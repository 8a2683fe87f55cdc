// Finds the model's file, and reads it.
#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "plugin/faces/network.h"

namespace gaussianpsf {

// Its text is for the user, and says where to get a model.
class NoModel : public std::runtime_error {
 public:
  explicit NoModel(const std::string& fault);
};

inline constexpr const char* kModelUrl =
    "https://github.com/ShiqiYu/libfacedetection.train/raw/"
    "0047ac24afb1a50a0c6105001c89d1b5b805dbf1/onnx/yunet_n_640_640.onnx";
inline constexpr const char* kModelSha256 =
    "25a606a145a5b6d7271ae138fbd00eba91dad8b83222ae3f2c7ecd0f4a7b0e31";
// YuNet has under a megabyte. A video that is named by mistake is not to be read.
inline constexpr std::size_t kMostModelBytes = 64 << 20;

// In the user's data folder, whether it is there or not.
std::string UsersModelPath();
// That in the environment, or else the first in the data folders.
std::optional<std::string> UsualModelPath();

// With no path, the usual one. Throws NoModel.
std::unique_ptr<Network> LoadModel(std::optional<std::string> path);

}  // namespace gaussianpsf
