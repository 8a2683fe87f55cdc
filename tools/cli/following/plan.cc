#include "tools/cli/following/plan.h"

#include <algorithm>
#include <deque>
#include <future>
#include <set>

#include "tools/cli/base/input.h"
#include "tools/cli/following/boxes_file.h"
#include "tools/cli/following/chase.h"
#include "tools/cli/following/detector.h"
#include "tools/cli/following/keep.h"
#include "tools/cli/following/model.h"
#include "tools/cli/following/recorder.h"
#include "tools/cli/following/search.h"
#include "tools/cli/request/output.h"

namespace gaussianpsf::cli {
namespace {

Labels LabelsOf(const Options& options) {
  Labels labels;
  labels.Set("*");
  for (const auto& [name, value] : options.properties) {
    if (name == "roi-type") labels.Set(value.c_str());
  }
  return labels;
}

// Takes the detector's boxes up to this frame's. They stand in for the network's of the same face.
void AddDetected(Detected& detected, const Glimpse& glimpse, double& last_look,
                 std::vector<Face>& faces) {
  std::vector<Detection> boxes;
  while (!detected.empty() && Reaches(glimpse.span, detected.begin()->first)) {
    boxes = std::move(detected.extract(detected.begin()).mapped());
    last_look = glimpse.span.end;
  }
  if (glimpse.span.start - last_look > kDefaultFollow) {
    throw Failure("--detector looks at no frame from " + ClockText(last_look) + " on");
  }
  const auto own = std::ssize(faces);
  for (const Detection& each : boxes) {
    faces.push_back(
        {each.box.Scaled(glimpse.plain.width, glimpse.plain.height), each.doubtful ? 0.0 : 1.0});
  }
  const auto is_known = [&](const Face& face) {
    return std::any_of(faces.begin() + own, faces.end(), [&](const Face& other) {
      return other.score > 0 && Overlap(face.box, other.box) > 0.4;
    });
  };
  faces.erase(std::remove_if(faces.begin(), faces.begin() + own, is_known), faces.begin() + own);
}

std::string Count(std::ptrdiff_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

void ReportDetections(const Paths& paths, const char* noun, const std::vector<TimeSpan>& frames,
                      const std::vector<bool>& detected, bool still, Notes& notes) {
  const auto doubtful = std::ranges::count_if(paths, &Path::doubtful);
  std::string found = Count(std::ssize(paths) - doubtful, noun);
  if (doubtful > 0) found += " and " + Count(doubtful, "doubtful one");
  if (still) {
    return notes.push_back(
        (detected[0] ? "the picture had a detection: " : "no detection in the picture: ") + found +
        "; look at the result before you share it");
  }
  notes.push_back(found + "; " +
                  std::to_string(std::count(detected.begin(), detected.end(), false)) + " of " +
                  std::to_string(frames.size()) +
                  " frames had no detection; watch the result before you share it");
  for (std::size_t i = 0, gaps = 0; i < frames.size(); ++i) {
    if (detected[i]) continue;
    if (gaps++ % 4 == 0) notes.emplace_back("no detection at");
    notes.back() += " " + ClockText(frames[i].start);
    while (i + 1 < frames.size() && !detected[i + 1]) ++i;
    notes.back() += "-" + ClockText(frames[i].end);
  }
}

bool WantsFaces(const Options& options, const Labels& labels) {
  const bool wanted = labels.Match(g_quark_from_static_string("face"));
  if (options.faces && !wanted && !options.detector) {
    throw UsageError("--faces finds only the roi-type 'face'");
  }
  return options.faces && wanted;
}

// Gives those that have no id the first numbers that are free.
void GiveIds(Paths& paths) {
  const auto unsigned_id = [](const Path& path) { return path.id.substr(path.doubtful() ? 1 : 0); };
  std::set<std::string> taken;
  for (const Path& path : paths) taken.insert(unsigned_id(path));
  int number = 0;
  for (Path& path : paths) {
    while (unsigned_id(path).empty()) {
      if (!taken.contains(std::to_string(++number))) path.id += std::to_string(number);
    }
  }
}

// Adds what is found and followed to the plan, and takes off what is kept.
void LookThrough(const Options& options, const FrameSource& in, BoxPlan& plan) {
  const Labels labels = LabelsOf(options);
  const double threshold = options.face_threshold.value_or(kDefaultThreshold);
  Reel reel(in);
  Chase chase(options, reel, in.size());
  for (const BoxOption& point : options.keeps) std::ignore = point.InPixels(in.size());
  const std::size_t at_once = in.still() ? 1 : 3;
  std::optional<FaceSearch> search;
  if (WantsFaces(options, labels)) {
    search.emplace(ModelPath(options), reel.finder(), threshold, at_once);
  }
  Detected detected = options.detector ? RunDetector(*options.detector, labels, in) : Detected();
  if (options.detector && detected.empty()) throw Failure("--detector looks at no frame");

  Recorder recorder(reel, threshold, !options.keeps.empty());
  std::vector<TimeSpan> frames;
  double last_look = 0;
  // Several frames are looked at at once, and then each waits for its turn to be followed.
  using Turn = std::shared_future<void>;
  // It takes over its arguments, which would otherwise last as long as every later turn.
  const auto work = [&](Glimpse&& seen, FaceSearch::Look&& look, double rounds, Turn&& before) {
    const Glimpse glimpse = std::move(seen);
    std::vector<Face> faces = look ? look(glimpse) : std::vector<Face>();
    Turn(std::move(before)).get();
    if (options.detector) AddDetected(detected, glimpse, last_look, faces);
    recorder.Add(glimpse, faces, rounds);
    if (!options.keeps.empty()) recorder.NoteBreaks(plan.paths);
    chase.Add(glimpse);
  };
  std::deque<Turn> turns(at_once, std::async([] {}).share());
  if (!in.still()) LeaveOneCoreFree();
  while (std::optional<Glimpse> glimpse = reel.Next()) {
    ShowProgress("looking", glimpse->span.start, in.seconds());
    if (frames.empty()) last_look = glimpse->span.start;
    frames.push_back(glimpse->span);
    FaceSearch::Look look = search ? search->Next(*glimpse) : nullptr;
    turns.front().get();
    turns.emplace_back(std::async(std::launch::async, work, std::move(*glimpse), std::move(look),
                                  search ? search->rounds() : 0, turns.back()));
    turns.pop_front();
  }
  turns.back().get();

  Paths found = recorder.Finish();
  Notes report;
  if (options.detects()) {
    ReportDetections(found, options.faces ? "face" : "object", frames, recorder.detected(),
                     in.still(), report);
  }
  std::ranges::move(found, std::back_inserter(plan.paths));
  GiveIds(plan.paths);  // Now, so that they do not depend on what is kept.
  for (Path& path : plan.paths) {
    std::ranges::copy(recorder.breaks(), std::back_inserter(path.breaks));
  }
  plan.kept = Keep(options.keeps, in.size(), frames, plan.paths, plan.notes);
  // Beside a detector, what is followed must not pass for a face under roi-required.
  chase.Finish(options.detects() ? "-" : "", plan.paths, plan.notes);
  std::ranges::move(report, std::back_inserter(plan.notes));
}

// The old file may have been edited.
void Save(const Paths& paths, const std::string& name, bool force) {
  const std::string text = BoxesText(paths);
  if (!force && g_file_test(name.c_str(), G_FILE_TEST_IS_REGULAR) &&
      AsText(Input(name).Read(0, text.size() + 1)) != text) {
    Say("the old " + name + " is kept as " + BackUp(name));
  }
  WriteFile(name, text);
}

}  // namespace

BoxPlan PlanBoxes(const Options& options, const FrameSource& in) {
  BoxPlan plan;
  if (options.boxes_file) plan.paths = ReadBoxesFile(*options.boxes_file, in.size());
  for (Path& path : plan.paths) path.tolerance = 0;  // A file's own rows stay.
  if (options.boxes_file && plan.paths.empty()) {
    plan.notes.push_back(*options.boxes_file + " has no boxes");
  }
  if (options.detects() || !options.follows.empty() || !options.keeps.empty()) {
    LookThrough(options, in, plan);
  }
  for (Path& path : plan.paths) Simplify(path);
  std::erase_if(plan.paths, [&](const Path& path) { return !Enters(path, in.size()); });
  GiveIds(plan.paths);
  if (options.save_boxes) Save(plan.paths, *options.save_boxes, options.force);
  return plan;
}

}  // namespace gaussianpsf::cli
