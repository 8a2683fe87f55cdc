#include "tests/bench/cases.h"

#include <sstream>

namespace gaussianpsf::test {

std::string Case::Name() const {
  const Psf& psf = scene.settings.psf;
  std::ostringstream name;
  name << who << "/" << format << "/" << height << "p";
  if (who != kMemcpy) name << "/sigma=" << psf.x.sigma;
  if (psf.y.sigma != psf.x.sigma) name << "," << psf.y.sigma;
  if (psf.angle != 0) name << "/angle=" << psf.angle;
  if (psf.x.radius > 0) name << "/radius=" << psf.x.radius;
  if (psf.quantize) name << "/quantize";
  if (!psf.normalize) name << "/amplitude=" << psf.amplitude;
  if (scene.settings.strength != 1) name << "/strength=" << scene.settings.strength;
  if (scene.settings.threshold > 0) name << "/threshold";
  if (psf.x.sampling == Sampling::kArea) name << "/area";
  if (scene.linear) name << "/linear";
  if (scene.settings.channels == kLuma) name << "/channels=y";
  if (scene.settings.vary) name << "/vary";
  if (change == Change::kKernel) name << "/restless";
  if (change == Change::kMap) name << "/moving";
  if (threads > 1) name << "/threads=" << threads;
  if (translucent) name << "/translucent";
  if (scene.regions) name << "/" << regions_name;
  if (scene.settings.isolate) name << "/isolate";
  return name.str();
}

Task Case::MakeTask(int task_width, int task_height) const {
  const Video video(who == kGaussianBlur ? "AYUV" : format, task_width, task_height);
  Task task{video, video.Photograph(), scene, threads, change};
  if (translucent) {
    Image image = video.Unpack(task.frame.get());
    image[3].samples = image[0].samples;
    task.frame = video.Pack(image);
  }
  // On a cache line, as the element asks of upstream, and as its peers' own frames are.
  GstAllocationParams aligned{.align = 63};
  Ref<GstBuffer> frame(gst_buffer_new_allocate(nullptr, video.info().size, &aligned));
  GstMapInfo map;
  gst_buffer_map(frame.get(), &map, GST_MAP_WRITE);
  gst_buffer_extract(task.frame.get(), 0, map.data, map.size);
  gst_buffer_unmap(frame.get(), &map);
  task.frame = std::move(frame);
  return task;
}

std::unique_ptr<Contender> Case::MakeContender(const Task& task) const {
  if (who == kOpenCv) return scene.regions ? MakeOpenCvInRegions(task) : MakeOpenCv(task);
  if (who == kConverted) return MakeConverted(task);
  if (who == kGblur) return MakeGblur(task, 1);
  if (who == kGblurBest) return MakeGblur(task, 6);
  if (who == kDblur) return MakeDblur(task);
  if (who == kVarblur) return MakeVarblur(task);
  if (who == kFilter2D) return MakeFilter2D(task);
  if (who == kGaussianBlur) return MakeGaussianBlur(task);
  return who == kMemcpy ? MakeMemcpy(task) : MakeGaussianPsf(task);
}

bool Row::Runs(const Scene& scene) const {
  const AxisPsf& axis = scene.settings.psf.x;
  if (who == kUs || who == kMemcpy) return true;
  if (who == kOpenCv) return axis.sigma <= 30;
  return axis.radius == 0 && (who != kGaussianBlur || axis.sigma <= 20);
}

Case Row::At(const Scene& scene) const { return {who, format, who == kMemcpy ? Blur(0) : scene}; }

std::vector<Row> Rows() {
  std::vector<Row> rows;
  for (const std::string format : kFormats) {
    for (const char* who : {kUs, kOpenCv, kGblur}) rows.push_back({format, who});
    if (format == kPlotFormat) {
      for (const char* who : {kGblurBest, kGaussianBlur}) rows.push_back({format, who});
    }
    rows.push_back({format, kMemcpy});
  }
  return rows;
}

std::vector<Scene> Columns() {
  return {Blur(1.4, 1.4, 2), Blur(1.4), Blur(3),   Blur(5),
          Blur(10),          Blur(30),  Blur(100), Blur(1024)};
}

std::vector<Case> TurnedCases() {
  std::vector<Case> cases;
  for (const auto& [along, across] :
       {std::pair{3, 1.4}, {9, 2}, {20, 0}, {60, 3}, {200, 40}, {1024, 0}}) {
    cases.push_back({kUs, "NV12", Turned(along, across, 30)});
  }
  return cases;
}

std::vector<Case> AtOtherAngles(Case turned) {
  std::vector<Case> cases;
  for (const double angle :
       {0.5, 3.0, 10.0, 18.0, 26.6, 35.0, 43.0, 44.5, 45.0, 47.0, 63.4, 80.0, 88.0, 120.0}) {
    turned.scene.settings.psf.angle = angle;
    cases.push_back(turned);
  }
  return cases;
}

std::vector<Case> PeersOf(const Case& turned) {
  const Psf& psf = turned.scene.settings.psf;
  if (psf.x.sigma == kMaxSigma) return {};
  std::vector<Case> peers = {{kFilter2D, turned.format, turned.scene}};
  if (psf.y.sigma == 0) peers.push_back({kDblur, turned.format, turned.scene});
  return peers;
}

std::vector<Case> SlowCases() {
  Scene rounded = Blur(500);
  rounded.settings.psf.quantize = true;
  Scene gained = Blur(500);
  gained.settings.psf.normalize = false;
  gained.settings.psf.amplitude = 65535;
  Scene lens = Blur(4);
  lens.settings.vary = true;
  lens.settings.sigma_base = 1;
  lens.regions = std::vector{Rect{{864, 1056}, {486, 594}}};
  lens.shape = Shape::kEllipse;
  lens.feather = 9.4;
  lens.invert = true;
  lens.linear = Srgb();
  return {{kUs, "BGRx", lens, 1080, 1, false, "lens"},
          {kUs, "RGBA", rounded, 1080, 1, true},
          {kUs, "RGBA", gained, 1080, 1, true}};
}

std::vector<Scene> PlotScenes() {
  std::vector<Scene> scenes;
  for (const double sigma :
       {0.7, 1.4, 2.0, 2.5, 3.0, 5.0, 10.0, 20.0, 30.0, 100.0, 300.0, 1024.0}) {
    scenes.push_back(Blur(sigma));
  }
  return scenes;
}

}  // namespace gaussianpsf::test
