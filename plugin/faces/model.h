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

// That in the environment, or else the first in the data folders.
std::optional<std::string> UsualModelPath();

// With no path, the usual one. Throws NoModel.
std::unique_ptr<Network> LoadModel(std::optional<std::string> path);

}  // namespace gaussianpsf
