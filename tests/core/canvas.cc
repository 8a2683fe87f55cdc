#include "tests/core/canvas.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace gaussianpsf::test {
namespace {

std::vector<Layer> Layers(Kind kind) {
  const Packing byte;
  const Channel y{kLuma, 16};
  const Channel u{kChromaU, 128};
  const Channel v{kChromaV, 128};
  const Channel r{kRed};
  const Channel g{kGreen};
  const Channel b{kBlue};
  const Channel a{kAlpha};
  const Channel y10{kLuma, 64};
  const Channel u10{kChromaU, 512};
  const Channel v10{kChromaV, 512};
  switch (kind) {
    case Kind::kGray8:
      return {{byte, 1, 1, {{kLuma}}}};
    case Kind::kSemiPlanar8:
      return {{byte, 1, 1, {y}}, {byte, 2, 2, {u, v}}};
    case Kind::kPacked422:
      return {{{2, 8, 8, true}, 2, 1, {u, v}}, {{2, 8, 0, true}, 1, 1, {y}}};
    case Kind::kRgb8:
      return {{byte, 1, 1, {r, g, b}}};
    case Kind::kRgbPadded8:
      return {{byte, 1, 1, {b, g, r, {kPadding, 255}}}};
    case Kind::kRgba8:
      return {{byte, 1, 1, {r, g, b, a}}};
    case Kind::kPlanarAlpha420:
      return {{byte, 1, 1, {y}}, {byte, 2, 2, {u}}, {byte, 2, 2, {v}}, {byte, 1, 1, {a}}};
    case Kind::kGray16:
      return {{{2, 16}, 1, 1, {{kLuma}}}};
    case Kind::kPlanar10:
      return {{{2, 10}, 1, 1, {y10}}, {{2, 10}, 2, 1, {u10}}, {{2, 10}, 2, 1, {v10}}};
    case Kind::kSemiPlanar10High:
      return {{{2, 10, 6}, 1, 1, {y10}}, {{2, 10, 6}, 2, 2, {u10, v10}}};
    case Kind::kRgba16:
      return {{{2, 16}, 1, 1, {a, r, g, b}}};
  }
  return {};
}

Layout WithCurves(Layout layout, const Transfer& transfer) {
  for (Layer& layer : layout.layers) {
    layer.curve = std::make_shared<Curve>(transfer.decode, transfer.encode,
                                          CodeRange{layer.packing.bits, 0, layer.packing.max()},
                                          transfer.allowance);
  }
  return layout;
}

int LoadWord(const std::byte* address, const Packing& packing) {
  int word = 0;
  std::memcpy(&word, address, packing.word_bytes);
  return word;
}

}  // namespace

Layout LayoutOf(Kind kind, int width, int height, const Scene& scene) {
  const Layout layout{Layers(kind), width, height};
  return scene.linear ? WithCurves(layout, *scene.linear) : layout;
}

Canvas::Canvas(Kind kind, int width, int height, Random& random)
    : layout_{Layers(kind), width, height} {
  for (std::size_t i = 0; i < layout_.layers.size(); ++i) {
    const Layer& layer = layout_.layers[i];
    Plane& plane = planes_[i];
    if (i > 0 && layer.packing.shared) {
      plane = planes_[0];
    }
    plane.width = CeilDiv(width, layer.subsampling_x);
    plane.height = CeilDiv(height, layer.subsampling_y);
    if (plane.in.data != nullptr) continue;
    // The last row ends where the memory does, so that a sanitizer sees any overrun.
    const auto allocate = [&](std::vector<std::byte>& memory) {
      const std::ptrdiff_t stride = layer.Bytes(plane.width) + random.Pick({0, 1, 2, 37});
      memory.resize(stride * (plane.height - 1) + layer.Bytes(plane.width));
      random.Garbage(memory);
      return stride;
    };
    plane.in.stride = allocate(memory_[i].in);
    plane.in.data = memory_[i].in.data();
    plane.out.stride = allocate(memory_[i].out);
    plane.out.data = memory_[i].out.data();
  }
}

Image Canvas::Blank() const {
  Image image;
  for (std::size_t i = 0; i < layout_.layers.size(); ++i) {
    const Layer& layer = layout_.layers[i];
    for (const Channel& channel : layer.channels) {
      if (channel.role == kPadding) continue;
      image.push_back({channel.role, layer.packing.bits, channel.zero, layer.subsampling_x,
                       layer.subsampling_y, planes_[i].width, planes_[i].height});
    }
  }
  return image;
}

// Calls visit(component, x, y, layer, byte offset in the row).
template <class Visit>
void Canvas::ForEachSample(const Visit& visit) const {
  int component = 0;
  for (std::size_t i = 0; i < layout_.layers.size(); ++i) {
    const Layer& layer = layout_.layers[i];
    for (std::ptrdiff_t c = 0; c < layer.interleave(); ++c) {
      if (layer.channels[c].role == kPadding) continue;
      for (int y = 0; y < planes_[i].height; ++y) {
        for (int x = 0; x < planes_[i].width; ++x) {
          visit(component, x, y, i, layer.Bytes(x) + c * layer.packing.word_bytes);
        }
      }
      ++component;
    }
  }
}

Image Canvas::Run(Filter& filter, const Image& in, const Scene& scene, Executor* executor) {
  ForEachSample([&](int component, int x, int y, std::size_t layer, std::ptrdiff_t byte) {
    const Packing& packing = layout_.layers[layer].packing;
    auto* address = const_cast<std::byte*>(planes_[layer].in.At(y, byte));
    const int word = (LoadWord(address, packing) & ~packing.mask()) |
                     static_cast<int>(in[component].at(x, y)) << packing.shift;
    std::memcpy(address, &word, packing.word_bytes);
  });
  // An earlier run's right answer must not stand in for a sample that this one fails to write.
  for (Memory& memory : memory_) {
    for (std::byte& byte : memory.out) byte = ~byte;
  }
  const std::array<Memory, kMaxChannels> before = memory_;

  filter.Configure(scene.settings, scene.linear ? WithCurves(layout_, *scene.linear) : layout_);
  std::optional<Regions> regions;
  std::vector<Box> boxes;
  std::vector<std::vector<std::uint8_t>> codes;
  std::vector<Mask> masks;
  if (scene.regions) {
    for (const Rect& rect : *scene.regions) boxes.push_back(Box::Of(rect));
    for (const PlacedMask& mask : scene.masks) {
      const Component& from = mask.codes;
      const auto& bytes = codes.emplace_back(from.samples.begin(), from.samples.end());
      masks.push_back({{bytes.data(), from.width},
                       from.width,
                       from.height,
                       from.zero,
                       from.white(),
                       Box::Of(mask.place)});
    }
    regions = {{{0, layout_.width}, {0, layout_.height}},
               boxes,
               masks,
               scene.shape,
               scene.feather,
               scene.invert,
               scene.peaks};
  }
  filter.Process({planes_, scene.scan}, regions, executor);

  for (std::size_t i = 0; i < layout_.layers.size(); ++i) {
    if (memory_[i].in != before[i].in) throw std::logic_error("the input was written");
    const std::ptrdiff_t row_bytes = layout_.layers[i].Bytes(planes_[i].width);
    for (std::ptrdiff_t byte = 0; byte < std::ssize(memory_[i].out); ++byte) {
      if (memory_[i].out[byte] != before[i].out[byte] &&
          byte % planes_[i].out.stride >= row_bytes) {
        throw std::logic_error("the output's padding was written");
      }
    }
  }

  Image out = in;
  ForEachSample([&](int component, int x, int y, std::size_t layer, std::ptrdiff_t byte) {
    const Packing& packing = layout_.layers[layer].packing;
    const int word = LoadWord(planes_[layer].out.At(y, byte), packing);
    out[component].at(x, y) = (word & packing.mask()) >> packing.shift;
  });
  return out;
}

}  // namespace gaussianpsf::test
