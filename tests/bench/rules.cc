// Prints what each fast path earns: a 1080p frame's time on one thread, with it and without.
// An argument names a lesser CPU target than the best.
#include "core/cpu/rules.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <vector>

#include "core/cpu/arena.h"
#include "tests/core/rule_cases.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {
namespace {

// Of noise, in rows that begin on cache lines.
Picture PictureFor(const Layout& layout, Arena& memory, Random& random) {
  Picture picture;
  for (std::size_t i = 0; i < layout.layers.size(); ++i) {
    const Layer& layer = layout.layers[i];
    const int width = layout.width / layer.subsampling_x;
    const int height = layout.height / layer.subsampling_y;
    const std::ptrdiff_t stride = layer.Bytes(width);
    const std::span in(memory.Take(stride * height), stride * height);
    random.Garbage(in);
    picture.planes[i] = {
        {in.data(), stride}, {memory.Take(stride * height), stride}, width, height};
    if (i == 0 || !layer.packing.shared) continue;
    picture.planes[i].in = picture.planes[0].in;
    picture.planes[i].out = picture.planes[0].out;
  }
  return picture;
}

// The best of several. The two take turns, so that both meet the same noise.
std::array<double, 2> Milliseconds(const RuleCase& each) {
  Random random(1);
  Arena memory;
  const Layout layout = LayoutOf(each.kind, 1920, 1080, each.scene);
  const Picture picture = PictureFor(layout, memory, random);
  std::array filters = {Filter(), Filter(RuleNamed(each.rule))};
  for (Filter& filter : filters) filter.Configure(each.scene.settings, layout);
  std::array best = {HUGE_VAL, HUGE_VAL};
  for (int run = 0; run < 300; ++run) {
    const auto start = std::chrono::steady_clock::now();
    filters[run / 5 % 2].Process(picture);
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    best[run / 5 % 2] = std::min(best[run / 5 % 2], time.count());
  }
  return best;
}

int Main(std::string_view wanted) {
  const std::vector<std::int64_t> targets = Targets();
  const auto target = std::ranges::find_if(targets, [&](std::int64_t each) {
    return wanted.empty() || wanted == hwy::TargetName(each);
  });
  if (target == targets.end()) {
    std::fputs("this CPU has no such target\n", stderr);
    return 2;
  }
  const ScopedTarget scope(*target);
  std::printf("| rule, on %s | case | ms | without | saved |\n|---|---|--:|--:|--:|\n",
              hwy::TargetName(*target));
  for (const RuleCase& each : RuleCases()) {
    const auto [with, without] = Milliseconds(each);
    std::printf("| %s | %s | %.2f | %.2f | %.0f%% |\n", each.rule.data(), each.name.data(), with,
                without, 100 * (1 - with / without));
  }
  return 0;
}

}  // namespace
}  // namespace gaussianpsf::test

int main(int argc, char** argv) { return gaussianpsf::test::Main(argc > 1 ? argv[1] : ""); }
