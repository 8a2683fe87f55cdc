#include "tests/bench/cases.h"

#include <array>
#include <sstream>

namespace gaussianpsf::test {
namespace {

constexpr std::array kFormats = {"GRAY8", "NV12", "BGRx", "RGBA", "P010_10LE"};

Case Ours(const std::string& format, const Scene& scene, int height = 1080) {
  return {kUs, format, scene, height};
}

Case WithRegions(Case whole, const std::string& name, std::vector<Rect> rects) {
  whole.regions_name = name;
  whole.scene.regions = std::move(rects);
  return whole;
}

void AddRegionTargets(std::vector<Target>& targets) {
  const std::vector<Rect> faces = {
      {{501, 701}, {301, 501}}, {{1800, 2000}, {900, 1100}}, {{3000, 3200}, {1500, 1700}}};
  Random random(1);
  const std::vector<Rect> large = random.Rects(1000, 1920, 1080);
  std::vector<Rect> dots(1000);
  std::vector<Rect> stripes(960);
  for (int i = 0; i < 1000; ++i) {
    dots[i] = {{i % 40 * 48, i % 40 * 48 + 9}, {i / 40 * 43, i / 40 * 43 + 9}};
  }
  for (int i = 0; i < 960; ++i) stripes[i] = {{2 * i, 2 * i + 1}, {0, 1080}};

  for (const char* format : {"NV12", "BGRx", "RGBA"}) {
    targets.push_back({WithRegions(Ours(format, Blur(20), 2160), "3-faces", faces),
                       {kMemcpy, format, Blur(0), 2160},
                       0,
                       2});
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

}  // namespace

std::string Case::Name() const {
  const Psf& psf = scene.settings.psf;
  std::ostringstream name;
  name << who << "/" << format << "/" << height << "p";
  if (who != kMemcpy) name << "/sigma=" << psf.x.sigma;
  if (psf.y.sigma != psf.x.sigma) name << "," << psf.y.sigma;
  if (psf.x.radius > 0) name << "/radius=" << psf.x.radius;
  if (threads > 1) name << "/threads=" << threads;
  if (translucent) name << "/translucent";
  if (scene.regions) name << "/" << regions_name;
  return name.str();
}

Task Case::MakeTask(int task_width, int task_height) const {
  const Video video(who == kGaussianBlur ? "AYUV" : format, task_width, task_height);
  Task task{video, video.Photograph(), scene, threads};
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
  if (who == kOpenCv) return MakeOpenCv(task);
  if (who == kGblur) return MakeGblur(task, 1);
  if (who == kGblurBest) return MakeGblur(task, 6);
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

std::vector<Scene> PlotScenes() {
  std::vector<Scene> scenes;
  for (const double sigma :
       {0.7, 1.4, 2.0, 2.5, 3.0, 5.0, 10.0, 20.0, 30.0, 100.0, 300.0, 1024.0}) {
    scenes.push_back(Blur(sigma));
  }
  return scenes;
}

std::vector<Target> SpeedTargets(bool avx512) {
  constexpr std::array kOverOpenCv = {3, 3, 3, 4, 10, 60};
  const std::vector<Scene> columns = Columns();
  std::vector<Target> targets;
  for (const char* format : kFormats) {
    for (std::size_t i = 0; i < kOverOpenCv.size(); ++i) {
      targets.push_back({{kOpenCv, format, columns[i]},
                         Ours(format, columns[i]),
                         kOverOpenCv[i] * (avx512 ? 1 : 2.0 / 3)});
    }
    targets.push_back({Ours(format, Blur(100)), Ours(format, Blur(30)), 0, 1.5});
    targets.push_back({Ours(format, Blur(1024)), Ours(format, Blur(30)), 0, 10});
    targets.push_back({Ours(format, Blur(200, 1)), Ours(format, Blur(3)), 0, 2});
    targets.push_back({Ours(format, Blur(1, 200)), Ours(format, Blur(3)), 0, 2});
  }
  for (const Scene& scene : {Blur(1.4), Blur(3), Blur(30)}) {
    targets.push_back({Ours("YUY2", scene), Ours("NV12", scene), 0, 2});
    targets.push_back({Ours("I420", scene), Ours("NV12", scene), 0, 1});
    for (const char* format : {"NV12", "BGRx"}) {
      targets.push_back({Ours(format, scene, 2160), {kUs, format, scene, 2160, 2}, 1.6});
      // 8K has 16 times the pixels.
      targets.push_back({Ours(format, scene, 4320), Ours(format, scene), 0, 16 * 1.5});
    }
    for (const char* format : {"RGBA", "A420"}) {
      targets.push_back({{kUs, format, scene, 1080, 1, true}, Ours(format, scene), 0, 3});
    }
  }
  AddRegionTargets(targets);
  return targets;
}

}  // namespace gaussianpsf::test
