// Times every case, then reports. Besides Google Benchmark's flags it takes --target=NAME, to run
// on a lesser CPU target; --live=SECONDS, to end with a live stream; and --plot-data=FILE.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <optional>
#include <string_view>

#include "core/simd/shuffles.h"
#include "tests/bench/live.h"
#include "tests/bench/report.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {
namespace {

// Keeps each case's fastest repetition: on a shared machine, noise only ever adds time.
class Collector final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&std::cout, context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.GetAdjustedRealTime();
      double& best = times.try_emplace(run.run_name.function_name, time).first->second;
      best = std::min(best, time);
    }
  }

  Times times;
};

std::map<std::string, Case> AllCases(const std::vector<Target>& targets) {
  std::map<std::string, Case> cases;
  const auto add = [&](const Case& timed) { cases.emplace(timed.Name(), timed); };
  for (const Row& row : Rows()) {
    std::vector<Scene> scenes = row.format == kPlotFormat ? PlotScenes() : std::vector<Scene>();
    for (const Scene& scene : Columns()) scenes.push_back(scene);
    for (const Scene& scene : scenes) {
      if (row.Runs(scene)) add(row.At(scene));
    }
  }
  for (const Case& turned : TurnedCases()) {
    add(turned);
    std::ranges::for_each(AtOtherAngles(turned), add);
    std::ranges::for_each(PeersOf(turned), add);
  }
  std::ranges::for_each(SlowCases(), add);
  for (const Target& target : targets) {
    add(target.a);
    add(target.b);
  }
  return cases;
}

void Register(const Case& timed, std::map<std::string, Task>& frames) {
  [[maybe_unused]] const auto body = [timed, &frames](benchmark::State& state) {
    // Cases that differ only in their settings share a frame, which takes long to make.
    const std::string key = Case{timed.who == kGaussianBlur ? timed.who : kUs,
                                 timed.format,
                                 Blur(0),
                                 timed.height,
                                 1,
                                 timed.translucent}
                                .Name();
    if (!frames.contains(key)) {
      frames.emplace(key, timed.MakeTask(timed.height * 16 / 9, timed.height));
    }
    Task& task = frames.at(key);
    task.scene = timed.scene;
    task.threads = timed.threads;
    task.change = timed.change;
    const std::unique_ptr<Contender> contender = timed.MakeContender(task);
    contender->Run();
    while (state.KeepRunning()) contender->Run();
  };
#ifndef __clang_analyzer__  // It cannot see that the library keeps what it registers.
  benchmark::RegisterBenchmark(timed.Name().c_str(), body)
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
#endif
}

int Main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  std::optional<ScopedTarget> lesser;
  std::string plot_data;
  int live_seconds = 0;
  for (const std::string_view flag : std::span(argv + 1, argc - 1)) {
    const std::string_view value = flag.substr(flag.find('=') + 1);
    const std::vector<std::int64_t> available = Targets();
    const auto target = std::ranges::find(available, value, hwy::TargetName);
    if (flag.starts_with("--plot-data=")) {
      plot_data = value;
    } else if (flag.starts_with("--live=")) {
      live_seconds = std::stoi(std::string(value));
    } else if (flag.starts_with("--target=") && target != available.end()) {
      lesser.emplace(*target);
    } else {
      std::cerr << "unknown flag, or a target that this CPU lacks: " << flag << "\n";
      return 2;
    }
  }

  const std::string_view target = BestShuffles().target;
  const std::vector<Target> targets = SpeedTargets(target.starts_with("AVX3"));
  std::map<std::string, Task> frames;
  for (const auto& [name, timed] : AllCases(targets)) Register(timed, frames);
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);

  std::cout << "\nCPU target " << target << "; milliseconds a frame\n";
  for (const auto& [name, time] : collector.times) std::cout << time << "\t" << name << "\n";
  PrintTable(collector.times, std::cout);
  PrintTurned(collector.times, std::cout);
  PrintTargets(collector.times, targets, std::cout);
  if (live_seconds > 0) RunLive(live_seconds, std::cout);
  if (plot_data.empty()) return 0;
  std::ofstream file(plot_data);
  PrintPlotData(collector.times, file);
  return file.flush() ? 0 : 1;
}

}  // namespace
}  // namespace gaussianpsf::test

int main(int argc, char** argv) {
  try {
    return gaussianpsf::test::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
