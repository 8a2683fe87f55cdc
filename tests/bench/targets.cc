#include "tests/bench/targets.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace gaussianpsf::test {
namespace {

using TargetList = std::vector<Target>;

Case Ours(const std::string& format, const Scene& scene, int height = 1080) {
  return {kUs, format, scene, height};
}

Case InOpenCv(Case ours) {
  ours.who = kOpenCv;
  return ours;
}

Case WithRegions(Case whole, const std::string& name, std::vector<Rect> rects) {
  whole.regions_name = name;
  whole.scene.regions = std::move(rects);
  return whole;
}

Case WithMap(const Case& whole, const std::string& name, Component map) {
  Case masked = WithRegions(whole, name, {});
  masked.scene.masks = {{std::move(map), {{0, 1920}, {0, 1080}}}};
  return masked;
}

Case Feathered(Case boxes) {
  boxes.scene.shape = Shape::kEllipse;
  boxes.scene.feather = 0.2;
  return boxes;
}

Case ThreeFaces(const std::string& format, double sigma, const std::string& name) {
  return WithRegions(
      Ours(format, Blur(sigma), 2160), name,
      {{{501, 701}, {301, 501}}, {{1800, 2000}, {900, 1100}}, {{3000, 3200}, {1500, 1700}}});
}

void AddLead(TargetList& targets, bool avx512) {
  for (const std::string_view format : kFormats) {
    const bool planar = format == "GRAY8" || format == "NV12";
    const std::array lead = planar ? std::array{2.8, 3.0, 6.0, 10.0, 30.0, 250.0}
                                   : std::array{2.8, 2.5, 5.25, 7.5, 28.0, 160.0};
    constexpr std::array kOnAvx512 = {3.5, 3.5, 5.5, 8.0, 0.0, 0.0};
    for (std::size_t i = 0; i < lead.size(); ++i) {
      const Case ours = Ours(std::string(format), Columns()[i]);
      targets.push_back({InOpenCv(ours), ours, std::max(lead[i], avx512 ? kOnAvx512[i] : 0)});
    }
  }
}

// At 3σ a pyramid can follow the cut. At less, it takes a box too.
void AddRadius(TargetList& targets) {
  const auto add = [&](double sigma, int radius, double most) {
    targets.push_back({Ours("NV12", Blur(sigma, sigma, radius)), Ours("NV12", Blur(1.4)), 0, most});
  };
  add(10, 30, 4);
  add(30, 90, 4);
  add(30, 49, 6);
  add(100, 200, 6);
  const Case cut = Ours("NV12", Blur(30, 30, 90));
  targets.push_back({InOpenCv(cut), cut, 48});
}

void AddCliffs(TargetList& targets) {
  for (const double sigma : {1.4, 12.0}) {
    const Case plain = Ours("NV12", Blur(sigma));
    Case blended = plain;
    for (const double strength : {0.5, -1.0}) {
      blended.scene.settings.strength = strength;
      targets.push_back({blended, plain, 0, 1.5});
    }
    blended.scene.settings.channels = kLuma;
    targets.push_back({blended, plain, 0, 1.3});
    blended = plain;
    blended.scene.settings.psf.normalize = false;
    blended.scene.settings.psf.amplitude = 0.175 / (sigma * sigma);  // A gain of 1.1.
    targets.push_back({blended, plain, 0, 2});
  }
  // The peaks lie just below each new pyramid, so the steps are finest where those are closest.
  for (int tenths = 15; tenths <= 1000; tenths += tenths < 80 ? 1 + tenths / 40 : tenths / 5) {
    targets.push_back({Ours("NV12", Blur(tenths / 10.0)), Ours("NV12", Blur(1.4)), 0, 1.6});
  }
}

void AddFormats(TargetList& targets) {
  for (const char* format : {"P010_10LE", "I420_10LE"}) {
    targets.push_back({Ours(format, Blur(1.4)), Ours("NV12", Blur(1.4)), 0, 2.1});
    targets.push_back({Ours(format, Blur(3)), Ours("NV12", Blur(3)), 0, 2.4});
  }
  for (const Scene& scene : {Blur(1.4), Blur(3), Blur(12), Blur(30)}) {
    targets.push_back({Ours("YUY2", scene), Ours("NV12", scene), 0, 1.55});
    targets.push_back({Ours("I420", scene), Ours("NV12", scene), 0, 1});
    targets.push_back({{kUs, "RGBA", scene, 1080, 1, true}, Ours("RGBA", scene), 0, 2});
    targets.push_back({{kUs, "A420", scene, 1080, 1, true}, Ours("A420", scene), 0, 3});
  }
  targets.push_back({{kUs, "A420", Blur(12), 1080, 1, true}, Ours("NV12", Blur(12)), 0, 3.5});
}

void AddOptics(TargetList& targets) {
  for (const double sigma : {1.4, 3.0, 12.0}) {
    for (const char* format : {"GRAY8", "BGRx"}) {
      Case linear = Ours(format, Blur(sigma));
      linear.scene.linear = Srgb();
      targets.push_back({linear, Ours(format, Blur(sigma)), 0, 3.5});
    }
    Case area = Ours("NV12", Blur(sigma));
    area.scene.settings.psf.x.sampling = Sampling::kArea;
    targets.push_back({area, Ours("NV12", Blur(sigma)), 0, 1});
    Case sharp = Ours("NV12", Blur(sigma));
    sharp.scene.settings.strength = -1;
    Case calm = sharp;
    calm.scene.settings.threshold = 0.02;
    targets.push_back({calm, sharp, 0, 1.15});
  }
  for (const char* format : {"GRAY16_BE", "v210", "Y210", "Y410", "RGB16", "NV12_64Z32"}) {
    targets.push_back({Ours(format, Blur(3)), {kConverted, format, Blur(3)}, 0, 1});
  }
}

void AddTurned(TargetList& targets) {
  const Case plain = Ours("NV12", Blur(1.4));
  for (const Case& turned : TurnedCases()) {
    if (turned.scene.settings.psf.x.sigma == kMaxSigma) continue;
    targets.push_back({turned, plain, 0, 6});
    for (const Case& other : AtOtherAngles(turned)) targets.push_back({other, plain, 0, 15});
    targets.push_back({PeersOf(turned).front(), turned, 10});
    Case restless = turned;
    restless.change = Change::kKernel;
    targets.push_back({restless, turned, 0, 1.5});
  }
}

void AddScaling(TargetList& targets) {
  for (const char* format : kFormats) {
    targets.push_back({Ours(format, Blur(100)), Ours(format, Blur(30)), 0, 1.5});
    targets.push_back({Ours(format, Blur(1024)), Ours(format, Blur(30)), 0, 10});
    targets.push_back({Ours(format, Blur(200, 1)), Ours(format, Blur(3)), 0, 2});
    targets.push_back({Ours(format, Blur(1, 200)), Ours(format, Blur(3)), 0, 2});
  }
  for (const Scene& scene : {Blur(1.4), Blur(3), Blur(30)}) {
    for (const char* format : {"NV12", "BGRx"}) {
      targets.push_back({Ours(format, scene, 2160), {kUs, format, scene, 2160, 2}, 1.6});
      // 8K has 16 times the pixels.
      targets.push_back({Ours(format, scene, 4320), Ours(format, scene), 0, 16 * 1.5});
    }
  }
}

void AddRectangles(TargetList& targets) {
  Random random(1);
  const std::vector<Rect> large = random.Rects(1000, 1920, 1080);
  std::vector<Rect> dots(1000);
  std::vector<Rect> stripes(960);
  for (int i = 0; i < 1000; ++i) {
    dots[i] = {{i % 40 * 48, i % 40 * 48 + 9}, {i / 40 * 43, i / 40 * 43 + 9}};
  }
  for (int i = 0; i < 960; ++i) stripes[i] = {{2 * i, 2 * i + 1}, {0, 1080}};

  for (const char* format : {"NV12", "BGRx", "RGBA"}) {
    targets.push_back({ThreeFaces(format, 20, "3-faces"), {kMemcpy, format, Blur(0), 2160}, 0, 2});
    for (const Scene& scene : {Blur(1.4), Blur(20)}) {
      const Case whole = Ours(format, scene);
      targets.push_back({WithRegions(whole, "1000-random", large), whole, 0, 2});
      targets.push_back({WithRegions(whole, "1000-dots", dots), whole, 0, 2});
      targets.push_back({WithRegions(whole, "960-stripes", stripes), whole, 0, 2});
      targets.push_back(
          {WithRegions(whole, "100-dots", {dots.begin(), dots.begin() + 100}), whole, 0, 2});
    }
  }
}

// White around a soft, dark head and shoulders.
Component Silhouette() {
  Component mask{.width = 256, .height = 144};
  mask.ForEach([&](int x, int y) {
    const double head = std::hypot(x - 128, y - 50) - 30;
    const double shoulders = std::hypot((x - 128) / 1.4, y - 140) - 60;
    mask.at(x, y) = std::round(std::clamp(64 * std::min(head, shoulders), 0.0, 255.0));
  });
  return mask;
}

void AddCoverage(TargetList& targets) {
  const Case plain = Ours("NV12", Blur(12));
  Case ellipse = Feathered(WithRegions(plain, "around-ellipse", {{{660, 1260}, {140, 940}}}));
  ellipse.scene.invert = true;
  const Case mask = WithMap(plain, "mask", Silhouette());
  const auto add = [&](const Case& ours, const Case& base, double most) {
    targets.push_back({ours, base, 0, most});
    targets.push_back({InOpenCv(ours), ours, 1});
  };
  add(ellipse, plain, 1.5);
  add(mask, plain, 2);
  for (Case isolated : {ellipse, mask}) {
    isolated.scene.settings.isolate = true;
    add(isolated, plain, 3);
  }
  add(Feathered(ThreeFaces("NV12", 12, "3-feathered-faces")), {kMemcpy, "NV12", Blur(0), 2160}, 2);
  Case restless = plain;
  restless.change = Change::kKernel;
  targets.push_back({restless, plain, 0, 1.1});
}

void AddVarying(TargetList& targets) {
  const auto add = [&](Case varying, double most) {
    varying.scene.settings.vary = true;
    targets.push_back({varying, Ours("NV12", Blur(3)), 0, most});
    for (const Change change : {Change::kKernel, Change::kMap}) {
      Case changing = varying;
      changing.change = change;
      targets.push_back({changing, varying, 0, 1.5});
    }
    return varying;
  };
  // The band's fade just reaches the top and the bottom.
  Case tilt = WithRegions(Ours("NV12", Blur(20)), "tilt-shift", {{{0, 1920}, {486, 594}}});
  tilt.scene.feather = 4.5;
  tilt.scene.invert = true;
  tilt = add(tilt, 8);
  Case peer = tilt;
  peer.who = kVarblur;
  targets.push_back({peer, tilt, 8});

  add(WithMap(Ours("NV12", Blur(12)), "mask", Silhouette()), 10);
  Component noise{.width = 1920, .height = 1080};
  Random random(2);
  for (double& level : noise.samples) level = random.Int(0, 255);
  add(WithMap(Ours("NV12", Blur(20)), "noise", noise), 30);
}

}  // namespace

std::vector<Target> SpeedTargets(bool avx512) {
  TargetList targets;
  AddLead(targets, avx512);
  AddRadius(targets);
  AddCliffs(targets);
  AddFormats(targets);
  AddOptics(targets);
  AddTurned(targets);
  AddScaling(targets);
  AddRectangles(targets);
  AddCoverage(targets);
  AddVarying(targets);
  return targets;
}

}  // namespace gaussianpsf::test
