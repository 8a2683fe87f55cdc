// A network with YuNet's inputs and outputs, whose answers can be worked out by hand.
#pragma once

#include <string>

namespace gaussianpsf::test {

// A cell is a face by how purely blue it is at a stride of 8, green at 16, and red at 32; at most
// with a score of 0.9. Its box is 2 strides wide and 3 high, around a point that is a quarter of
// the way across the cell and three quarters down.
struct TinyNetwork {
  // The bytes of its ONNX file.
  [[nodiscard]] std::string Onnx() const;

  // Others make it another network.
  std::string box_prefix = "bbox_";
  int box_values = 4;
  float box_bias = 0;
};

}  // namespace gaussianpsf::test
