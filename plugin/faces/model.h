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

// With no path: that in the environment, or else the first in the data folders. Throws NoModel.
std::unique_ptr<Network> LoadModel(std::optional<std::string> path);

}  // namespace gaussianpsf
