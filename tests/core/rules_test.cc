// Holds each fast path against the general one, on every CPU target.
#include "core/cpu/rules.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "tests/core/filter_test.h"
#include "tests/core/rule_cases.h"

namespace gaussianpsf::test {
namespace {

bool Takes(Filter& filter, std::string_view rule) {
  const std::string text = filter.Describe(false);
  const std::string word = std::string(" ").append(rule);
  return text.find(word + ",") != std::string::npos || text.find(word + ")") != std::string::npos;
}

TEST(Rules, EachFastPathHasACaseAndComesBeforeTheGeneralOnes) {
  EXPECT_TRUE(std::ranges::is_sorted(Rules(), {}, &Rule::general));
  for (const Rule& rule : Rules()) {
    EXPECT_EQ(std::ranges::count(RuleCases(), rule.name, &RuleCase::rule) > 0, !rule.general)
        << rule.name;
  }
}

TEST_P(FilterTest, EachFastPathAgreesWithTheGeneralOne) {
  for (const RuleCase& each : RuleCases()) {
    SCOPED_TRACE(each.rule);
    Canvas canvas(each.kind, random_.Int(260, 300), 21, random_);
    Image in = canvas.Blank();
    for (Component& component : in) {
      const bool opaque = component.role == kAlpha && !each.translucent;
      for (double& sample : component.samples) {
        sample = random_.Int(opaque ? component.max() : 0, component.max());
      }
    }
    Filter without(RuleNamed(each.rule));
    const Image fast = canvas.Run(filter_, in, each.scene);
    const Image next_best = canvas.Run(without, in, each.scene);
    Filter with_none(RuleSet().set());
    const Image general = canvas.Run(with_none, in, each.scene);
    EXPECT_TRUE(Takes(filter_, each.rule)) << filter_.Describe(false);
    EXPECT_FALSE(Takes(without, each.rule));
    EXPECT_TRUE(IsAccurate(in, each.scene, fast));
    EXPECT_TRUE(IsAccurate(in, each.scene, general));
    EXPECT_TRUE(!each.same_bytes || fast == next_best);
    double apart = 0;
    for (std::size_t c = 0; c < in.size(); ++c) {
      in[c].ForEach([&](int x, int y) {
        apart = std::max(apart, std::abs(fast[c].at(x, y) - general[c].at(x, y)));
      });
    }
    // Under alpha, colour's error counts only times that.
    EXPECT_LE(apart, each.translucent ? 2 : 1);
  }
}

TEST_P(FilterTest, IsAccurateWithAnyRulesOff) {
  for (int i = 0; i < 200; ++i) {
    filter_ = Filter(i % 2 == 0 ? RuleSet().set() : RuleSet(random_.Int(0, 1 << 30)));
    const int width = random_.Int(1, 150);
    const int height = random_.Int(1, 20);
    Scene scene = i % 4 < 2 ? random_.PlainBlur() : random_.AnySettings();
    if (random_.OneIn(3)) random_.AddShapes(scene, width, height);
    ASSERT_TRUE(AccurateInSlices(AnyCanvas(width, height), scene)) << "run " << i;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
