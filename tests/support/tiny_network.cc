// The numbers of the fields are those of onnx.proto.
#include "tests/support/tiny_network.h"

#include <cmath>
#include <cstdint>
#include <vector>

namespace gaussianpsf::test {
namespace {

using Numbers = std::vector<std::int64_t>;

std::string Varint(std::uint64_t value) {
  std::string bytes;
  for (; value >= 128; value >>= 7U) bytes += static_cast<char>(value | 128U);
  return bytes + static_cast<char>(value);
}

std::string Number(std::uint64_t field, std::int64_t value) {
  return Varint(field * 8) + Varint(value);
}

std::string Bytes(std::uint64_t field, const std::string& bytes) {
  return Varint(field * 8 + 2) + Varint(bytes.size()) + bytes;
}

template <class T>
std::string Constant(const std::string& name, const Numbers& shape, const std::vector<T>& values) {
  std::string tensor;
  for (const std::int64_t side : shape) tensor += Number(1, side);
  tensor += Number(2, std::is_same_v<T, float> ? 1 : 7) + Bytes(8, name);
  return Bytes(5, tensor + Bytes(9, {reinterpret_cast<const char*>(values.data()),
                                     values.size() * sizeof(T)}));
}

std::string Attribute(const std::string& name, const Numbers& values) {
  std::string attribute = Bytes(1, name);
  for (const std::int64_t value : values) attribute += Number(8, value);
  return Bytes(5, attribute + Number(20, 7));
}

std::string Node(const std::string& operation, const std::vector<std::string>& inputs,
                 const std::string& output, const std::string& attributes = "") {
  std::string node;
  for (const std::string& input : inputs) node += Bytes(1, input);
  return Bytes(1, node + Bytes(2, output) + Bytes(4, operation) + attributes);
}

std::string Port(std::uint64_t field, const std::string& name, const Numbers& shape) {
  std::string sides;
  for (const std::int64_t side : shape) sides += Bytes(1, Number(1, side));
  return Bytes(field, Bytes(1, name) + Bytes(2, Bytes(1, Number(1, 1) + Bytes(2, sides))));
}

constexpr std::int64_t kSide = 640;

// An output with a row for each cell: the cell's mean colour, weighted, and a bias.
std::string Head(const std::string& name, std::int64_t stride, const std::vector<float>& weights,
                 const std::vector<float>& biases) {
  const std::int64_t values = std::ssize(biases);
  return Constant(name + "w", {values, 3, 1, 1}, weights) + Constant(name + "b", {values}, biases) +
         Constant(name + "s", {3}, Numbers{1, -1, values}) +
         Node("Conv", {"mean" + std::to_string(stride), name + "w", name + "b"}, name + "c",
              Attribute("kernel_shape", {1, 1})) +
         Node("Transpose", {name + "c"}, name + "t", Attribute("perm", {0, 2, 3, 1})) +
         Node("Reshape", {name + "t", name + "s"}, name) +
         Port(12, name, {1, kSide / stride * kSide / stride, values});
}

}  // namespace

std::string TinyNetwork::Onnx() const {
  std::string graph = Port(11, "input", {1, 3, kSide, kSide});
  for (int colour = 0; colour < 3; ++colour) {
    const int stride = 8 << colour;
    const std::string suffix = std::to_string(stride);
    std::vector<float> own(3, 0);
    std::vector<float> others(3, -1 / 255.0F);
    own[colour] = 1 / 255.0F;
    others[colour] = 0;
    std::vector<float> box = {0.25F + box_bias, 0.75F, std::log(2.0F), std::log(3.0F)};
    box.resize(box_values);
    graph +=
        Node("AveragePool", {"input"}, "mean" + suffix,
             Attribute("kernel_shape", {stride, stride}) + Attribute("strides", {stride, stride}));
    graph += Head("cls_" + suffix, stride, own, {0});
    graph += Head("obj_" + suffix, stride, others, {0.81F});
    graph += Head(box_prefix + suffix, stride, std::vector<float>(3 * box.size()), box);
  }
  return Number(1, 6) + Bytes(7, graph) + Bytes(8, Number(2, 11));
}

}  // namespace gaussianpsf::test
