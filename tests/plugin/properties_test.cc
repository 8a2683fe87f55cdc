// The element's interface, which released pipelines rely on, and what bad values get.
#include <gmock/gmock.h>

#include <cmath>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string Text(const Harness& harness, const char* name) {
  Value value(
      g_object_class_find_property(G_OBJECT_GET_CLASS(harness.element()), name)->value_type);
  g_object_get_property(G_OBJECT(harness.element()), name, value.get());
  if (G_VALUE_HOLDS_DOUBLE(value.get())) {
    return (std::ostringstream() << g_value_get_double(value.get())).str();
  }
  if (G_VALUE_HOLDS_FLAGS(value.get())) return std::to_string(g_value_get_flags(value.get()));
  const Ref<gchar> text(gst_value_serialize(value.get()));
  return text ? text.get() : "NULL";
}

std::vector<std::string> MessagesOfAFrame(Harness& harness) {
  const Video video("GRAY8", 4, 4);
  harness.Filter(video, video.Blank());
  return harness.TakeMessages();
}

TEST(Properties, HaveTheirReleasedNamesDefaultsAndRanges) {
  const Harness harness;
  guint count = 0;
  GParamSpec** specs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(harness.element()), &count);
  std::vector<std::string> lines;
  for (GParamSpec* spec : std::span(specs, count)) {
    if (spec->owner_type != G_OBJECT_TYPE(harness.element())) continue;
    if ((spec->flags & G_PARAM_WRITABLE) == 0) continue;
    std::ostringstream line;
    line << spec->name << "=" << Text(harness, spec->name);
    if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
      line << " double " << G_PARAM_SPEC_DOUBLE(spec)->minimum << " "
           << G_PARAM_SPEC_DOUBLE(spec)->maximum;
    } else if (G_IS_PARAM_SPEC_UINT(spec)) {
      line << " uint " << G_PARAM_SPEC_UINT(spec)->minimum << " "
           << G_PARAM_SPEC_UINT(spec)->maximum;
    }
    if (!(spec->flags & GST_PARAM_CONTROLLABLE)) line << " uncontrollable";
    if (!(spec->flags & GST_PARAM_MUTABLE_PLAYING)) line << " fixed";
    lines.push_back(line.str());
  }
  g_free(specs);
  EXPECT_THAT(lines, testing::UnorderedElementsAreArray({
                         "sigma=1.4 double 0 1024",
                         "sigma-x=1.4 double 0 1024",
                         "sigma-y=1.4 double 0 1024",
                         "angle=0 double -360 360",
                         "amplitude=15 double 0 65535",
                         "radius=0 uint 0 4096",
                         "center-x=0 double -64 64",
                         "center-y=0 double -64 64",
                         "normalize=true",
                         "quantize=false",
                         "border=reflect",
                         "strength=1 double -10 1",
                         "sharpen-threshold=0 double 0 1",
                         "sampling=point",
                         "linear=false uncontrollable fixed",
                         "channels=127",
                         "premultiply=true",
                         "regions=<  > uncontrollable",
                         "roi-type=NULL uncontrollable",
                         "roi-padding=0 double 0 4",
                         "relative-regions=<  > uncontrollable",
                         "roi-sigma-ratio=0 double 0 1",
                         "roi-hold=0 double 0 60",
                         "roi-required=false",
                         "use-mask=false",
                         "shape=rectangle",
                         "feather=0 double 0 16",
                         "vary=false",
                         "sigma-base=0 double 0 1024",
                         "isolate=false",
                         "invert=false",
                         "n-threads=1 uint 0 256 uncontrollable",
                     }));
}

TEST(Properties, ChannelsHaveTheirReleasedBits) {
  int bit = 1;
  for (const std::string nick : {"y", "u", "v", "r", "g", "b", "a"}) {
    EXPECT_EQ(Text(Harness("channels=" + nick), "channels"), std::to_string(bit));
    bit *= 2;
  }
}

TEST(Properties, SigmaSetsBothAxesAndReadsAsX) {
  Harness harness("sigma=7");
  EXPECT_EQ(Text(harness, "sigma-y"), "7");
  harness.Set("sigma-x=2");
  EXPECT_EQ(Text(harness, "sigma"), "2");
  EXPECT_EQ(Text(harness, "sigma-y"), "7");
}

TEST(Properties, AnAmplitudeThatCancelsGetsOneWarning) {
  Harness harness("amplitude=100");
  EXPECT_THAT(MessagesOfAFrame(harness),
              ElementsAre(HasSubstr("warning: amplitude has no effect")));
  harness.Set("sigma=3 amplitude=50");
  EXPECT_THAT(MessagesOfAFrame(harness), IsEmpty());

  for (const char* properties :
       {"", "amplitude=100 normalize=false", "amplitude=9 quantize=true"}) {
    Harness quiet(properties);
    EXPECT_THAT(MessagesOfAFrame(quiet), IsEmpty()) << properties;
  }
}

TEST(Properties, WhatATurnedKernelLeavesOutGetsAWarning) {
  for (const std::string axial : {"radius=3", "quantize=true", "sampling=area"}) {
    Harness turned("sigma-x=4 angle=30 " + axial);
    EXPECT_THAT(MessagesOfAFrame(turned), ElementsAre(HasSubstr("are left out"))) << axial;
    for (const char* upright : {"sigma=4 angle=30 ", "sigma-x=4 angle=-90 "}) {
      Harness quiet(upright + axial);
      EXPECT_THAT(MessagesOfAFrame(quiet), IsEmpty()) << upright << axial;
    }
  }
  Harness quiet("sigma-x=4 angle=30");
  EXPECT_THAT(MessagesOfAFrame(quiet), IsEmpty());
}

TEST(Properties, VaryWithAKernelThatIsNotPlainGetsOneWarning) {
  for (const std::string other : {"radius=3", "quantize=true", "normalize=false", "center-y=1"}) {
    Harness harness("vary=true " + other);
    EXPECT_THAT(MessagesOfAFrame(harness), ElementsAre(HasSubstr("vary is left out"))) << other;
    harness.Set("sigma=3");
    EXPECT_THAT(MessagesOfAFrame(harness), IsEmpty()) << other;
  }
  Harness alone("sigma-base=2");
  EXPECT_THAT(MessagesOfAFrame(alone), ElementsAre(HasSubstr("without vary=true")));
  Harness quiet("vary=true sampling=area sigma-base=2");
  EXPECT_THAT(MessagesOfAFrame(quiet), IsEmpty());
}

TEST(Properties, AKernelThatRoundsToNothingWarnsAndIsNotRounded) {
  Harness harness("amplitude=0.4 quantize=true sigma=2");
  const Video video("GRAY8", 20, 20);
  Random random(4);
  const Image in = video.Painted(random);
  EXPECT_TRUE(IsAccurate(in, Blur(2), harness.Filter(video, in)));
  EXPECT_THAT(harness.TakeMessages(), ElementsAre(HasSubstr("warning: quantize is skipped")));
}

TEST(Properties, NanKeepsTheOldValue) {
  Harness harness("sigma=3");
  for (const char* name : {"sigma", "sigma-x", "sigma-y", "angle", "amplitude", "center-x",
                           "center-y", "strength", "roi-padding"}) {
    const std::string before = Text(harness, name);
    // GLib itself may refuse the value, and complain.
    const guint handler = g_log_set_handler(
        "GLib-GObject", G_LOG_LEVEL_MASK,
        [](const gchar*, GLogLevelFlags, const gchar*, gpointer) {}, nullptr);
    const GLogLevelFlags fatal = g_log_set_always_fatal(G_LOG_LEVEL_ERROR);
    g_object_set(harness.element(), name, std::nan(""), nullptr);
    g_log_set_always_fatal(fatal);
    g_log_remove_handler("GLib-GObject", handler);
    EXPECT_EQ(Text(harness, name), before) << name;
  }
}

TEST(Properties, MalformedRegionsKeepTheOldOnesAndNameTheFault) {
  Harness harness("regions=<<1,2,3,4>>");
  const std::string before = Text(harness, "regions");
  EXPECT_THAT(before, HasSubstr("< (int)1, (int)2, (int)3, (int)4 >"));
  for (const auto& [value, fault] : {
           std::pair{"<1,2,3,4>", "rectangle 1 is not an array"},
           {"<<0,0,5,5>,<1,2,3>>", "rectangle 2 has 3 values"},
           {"<<a,b,c,d>>", "an x that is not a whole number"},
           {"<<0.0,0.5,2.0,2.0>>", "a y that is not a whole number"},
           {"<<0,0,-5,5>>", "a width that is negative"},
       }) {
    harness.Set(std::string("regions=") + value);
    EXPECT_THAT(harness.TakeMessages(), ElementsAre(HasSubstr(fault))) << value;
    EXPECT_EQ(Text(harness, "regions"), before);
  }
}

TEST(Properties, AWarningFromBeforeTheBusComesWithTheFirstFrame) {
  Harness harness("regions=<<1,2>>");
  EXPECT_THAT(harness.TakeMessages(), IsEmpty());
  EXPECT_THAT(MessagesOfAFrame(harness), ElementsAre(HasSubstr("has 2 values")));
  EXPECT_THAT(MessagesOfAFrame(harness), IsEmpty());
}

}  // namespace
}  // namespace gaussianpsf::test
