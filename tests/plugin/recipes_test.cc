// The manual's recipes for faces, with a face that is a tenth of the frame wide and crosses it in
// four seconds, and detectors that fail in every way.
#include <gmock/gmock.h>

#include <fstream>
#include <future>
#include <iterator>

#include "tests/support/harness.h"
#include "tests/support/patch.h"

namespace gaussianpsf::test {
namespace {

constexpr int kCrossingFrames = 120;

std::string Replaced(const std::string& text, const char* pattern, const std::string& by) {
  GRegex* regex = g_regex_new(pattern, {}, {}, nullptr);
  const Ref<gchar> result(
      g_regex_replace_literal(regex, text.c_str(), -1, 0, by.c_str(), {}, nullptr));
  g_regex_unref(regex);
  return result.get();
}

// The first pipeline under a heading, with stand-ins at its ends.
std::string Recipe(const std::string& heading, bool live, const std::string& detector) {
  std::ifstream file(RECIPES);
  std::string text(std::istreambuf_iterator<char>(file), {});
  text = text.substr(text.find("gst-launch-1.0", text.find(heading)));
  text = Replaced(text.substr(0, text.find("```")), R"(gst-launch-1.0|\\\n)", "");
  text = Replaced(text, R"(v4l2src|filesrc \S+ ! decodebin)",
                  "videotestsrc name=camera is-live=" + std::string(live ? "true" : "false") +
                      " num-buffers=" + std::to_string(kCrossingFrames) +
                      " ! video/x-raw,format=I420,width=200,height=60,framerate=30/1");
  text = Replaced(text, R"(autovideosink|x264enc ! mp4mux ! filesink \S+)",
                  "appsink name=sink sync=false");
  text = Replaced(text, "gaussianpsf ", std::string("gaussianpsf ") + kSolidFill + " ");
  return Replaced(text, "gaussianpsffaces", "identity name=detector ! " + detector);
}

Tally Crossing(const std::string& description) {
  const Pipeline pipeline(description);
  PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer& frame) {
    const int x = static_cast<int>(frame.offset) * 200 / kCrossingFrames;
    return Rect{{x, x + 20}, {20, 40}};
  });
  DetectPatch(pipeline.Pad("detector", "src"));
  if (const Ref<GstElement> valve = pipeline.Child("valve")) {
    Pipeline::Watch(pipeline.Pad("valve", "sink"), [gate = valve.get()](GstBuffer* frame) {
      g_object_set(gate, "drop", frame->pts > 2 * GST_SECOND, nullptr);
    });
  }
  return PlayOut(pipeline);
}

// By the clock, and without reporting it as latency.
std::string Late(int milliseconds) {
  return "queue ! identity sync=true ts-offset=" + std::to_string(milliseconds * GST_MSECOND);
}

// All at once, since live ones take their time.
std::vector<Tally> Crossings(const std::string& heading, bool live,
                             const std::vector<std::string>& detectors) {
  InitGStreamer();
  std::vector<std::future<Tally>> runs;
  runs.reserve(detectors.size());
  for (const std::string& detector : detectors) {
    runs.push_back(std::async(std::launch::async, Crossing, Recipe(heading, live, detector)));
  }
  std::vector<Tally> tallies(runs.size());
  std::ranges::transform(runs, tallies.begin(), &std::future<Tally>::get);
  return tallies;
}

MATCHER(LetsOutEveryFrameAndNoneSharp, "") {
  return arg.sharp == 0 && arg.hidden + arg.closed == kCrossingFrames;
}

TEST(Recipes, ACamerasFaceStaysHiddenIfTheDetectorIsSlowLateOrStopped) {
  const std::vector<Tally> tallies =
      Crossings("### From a camera", true,
                {"identity", "identity sleep-time=100000", "identity sleep-time=250000", Late(250),
                 "valve name=valve", Late(480), Late(700), "identity sleep-time=700000"});
  EXPECT_THAT(tallies, testing::Each(LetsOutEveryFrameAndNoneSharp()));
  for (int i = 0; i < 5; ++i) EXPECT_GT(tallies[i].hidden, 0) << i;
}

TEST(Recipes, AFilesFaceStaysHiddenIfTheDetectorIsSlowLateOrStopped) {
  constexpr Tally kEveryFrame{.hidden = kCrossingFrames};
  EXPECT_THAT(
      Crossings("### From a file", false,
                {"identity", "identity sleep-time=10000", "queue min-threshold-time=250000000",
                 "valve name=valve drop-mode=transform-to-gap", "identity eos-after=60"}),
      testing::ElementsAre(kEveryFrame, kEveryFrame, kEveryFrame, LetsOutEveryFrameAndNoneSharp(),
                           testing::Field(&Tally::sharp, 0)));
}

TEST(Recipes, TheCamerasRecipeClosesTheFramesOfAFileThatItsDetectorMisses) {
  EXPECT_THAT(Crossings("### From a camera", false, {"identity sleep-time=50000"}),
              testing::Each(LetsOutEveryFrameAndNoneSharp()));
}

}  // namespace
}  // namespace gaussianpsf::test
