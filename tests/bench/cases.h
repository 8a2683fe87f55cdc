// What is timed.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "tests/bench/contenders.h"

namespace gaussianpsf::test {

inline constexpr std::array kFormats = {"GRAY8", "NV12", "BGRx", "RGBA", "P010_10LE"};

inline constexpr const char* kUs = "gaussianpsf";
inline constexpr const char* kOpenCv = "OpenCV";
inline constexpr const char* kGblur = "gblur";
inline constexpr const char* kGblurBest = "gblur-steps=6";
inline constexpr const char* kDblur = "dblur";
inline constexpr const char* kVarblur = "varblur";
inline constexpr const char* kFilter2D = "filter2D";
inline constexpr const char* kGaussianBlur = "gaussianblur";
inline constexpr const char* kConverted = "converted";
inline constexpr const char* kMemcpy = "memcpy";

struct Case {
  std::string who = kUs;
  std::string format;
  Scene scene = Blur(0);
  int height = 1080;  // Of a 16:9 frame.
  int threads = 1;
  bool translucent = false;
  std::string regions_name;
  Change change = Change::kNothing;

  [[nodiscard]] std::string Name() const;
  [[nodiscard]] Task MakeTask(int task_width, int task_height) const;
  [[nodiscard]] std::unique_ptr<Contender> MakeContender(const Task& task) const;
};

// One filter in one format: a row of the table. It skips a blur that it cannot do, or takes
// several seconds for.
struct Row {
  std::string format;
  std::string who;

  [[nodiscard]] bool Runs(const Scene& scene) const;
  [[nodiscard]] Case At(const Scene& scene) const;
};

std::vector<Row> Rows();
std::vector<Scene> Columns();

// Turned kernels in NV12, at 30°; the last is the longest that there can be.
std::vector<Case> TurnedCases();
// The same kernel at angles that are near small fractions, where it is hardest, and at others.
std::vector<Case> AtOtherAngles(Case turned);
// Those that can blur as it does.
std::vector<Case> PeersOf(const Case& turned);

// Settings that take too long for live video.
std::vector<Case> SlowCases();

// The plot is of the one shape that all take, four 8-bit channels; and at more σ than the table.
inline constexpr const char* kPlotFormat = "RGBA";
std::vector<Scene> PlotScenes();

}  // namespace gaussianpsf::test
