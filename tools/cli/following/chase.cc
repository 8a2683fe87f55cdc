#include "tools/cli/following/chase.h"

#include <glib.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <tuple>

namespace gaussianpsf::cli {
namespace {

// People draw a box with a margin, in which the background may outvote the thing; and a plain
// thing shows its motion only at its edge. So both the middle and the whole must be explained, and
// it should look as it did at first.
std::optional<Movement> MovementOfThing(const Flow& flow, const Box& box, Direction direction,
                                        const Chase::Portrait& portrait) {
  std::optional<Movement> whole = flow.Of(box, direction);
  if (!whole) return {};
  // A box that shrinks by mistake leaves the thing sharp, so it hardly does unless the picture
  // does.
  const double around =
      std::abs(flow.Of(box.Grown(box.width, box.height), direction).value_or(*whole).zoom);
  const double least_zoom = 0.995 * std::min(1.0, around);
  if (std::abs(whole->zoom) < least_zoom) whole->zoom = least_zoom;
  const Box middle = box.Grown(-box.width / 5, -box.height / 5);
  const Bitmap& next = direction == Direction::kForward ? flow.after() : flow.before();
  const auto cost = [&](const Movement& movement) {
    return 2 * flow.Cost(middle, movement, direction) + flow.Cost(box, movement, direction) +
           flow.gain() * Difference(*portrait.frame, portrait.box, next, movement.Apply(box));
  };
  Movement best = *whole;
  // The first is the most exact, so another must be clearly better.
  double least = 0.7 * cost(best);
  const auto consider = [&](const Movement& movement) {
    const double own = cost(movement);
    if (own < least) std::tie(best, least) = std::pair(movement, own);
  };
  consider({flow.Of(middle, direction).value_or(best).shift});
  constexpr int kReach = 8;
  const bool searches = least > kOtherThing / 5;
  for (int y = -kReach; searches && y <= kReach; ++y) {
    for (int x = -kReach; x <= kReach; ++x) consider({whole->shift + Vector(x, y)});
  }
  return best;
}

}  // namespace

Box Chase::Pose::Bounds() const {
  const double cos = std::abs(turn.real());
  const double sin = std::abs(turn.imag());
  return box.Grown((box.width * (cos - 1) + box.height * sin) / 2,
                   (box.height * (cos - 1) + box.width * sin) / 2);
}

bool Chase::Pose::Move(const Flow& flow, Direction direction) {
  const std::optional<Movement> movement = MovementOfThing(flow, Bounds(), direction, portrait);
  if (!movement) return false;
  box = movement->Apply(box);
  turn *= movement->zoom / std::abs(movement->zoom);
  return true;
}

Chase::Chase(const Options& options, const Reel& reel, const Size& size) : reel_(reel) {
  for (const BoxOption& option : options.follows) {
    const auto [x, y, width, height] = option.InPixels(size);
    const Box shown = Box::Of({{x, x + width}, {y, y + height}}).Scaled(size.pixel_aspect, 1);
    quarries_.push_back({&option, {reel.InPlain(shown)}});
  }
  if (quarries_.empty()) return;
  // Beside OUT, since the usual folder for such files may be memory. It has a name only briefly.
  const std::filesystem::path out = options.out;
  std::string name = (options.into ? out : out.parent_path()) / ".gaussianpsf-XXXXXX";
  const int file = g_mkstemp(name.data());
  if (file < 0) throw SystemFailure("cannot write beside " + options.out);
  spool_.open(name, std::ios::in | std::ios::out | std::ios::binary);
  unlink(name.c_str());
  close(file);
}

void Chase::Add(const Glimpse& glimpse) {
  if (!glimpse.flow) spooled_.clear();
  bool waiting = false;
  for (Quarry& quarry : quarries_) {
    if (quarry.path.rows.empty()) {
      if (!Reaches(glimpse.span, quarry.option->from())) {
        waiting = true;
        continue;
      }
      quarry.pose.portrait = {glimpse.grey, quarry.pose.box};
      GoBack(quarry, glimpse.grey);
    } else {
      quarry.lost =
          quarry.lost || !glimpse.flow || !quarry.pose.Move(*glimpse.flow, Direction::kForward);
    }
    if (!quarry.lost) {
      quarry.path.rows.push_back({glimpse.span.start, reel_.Shown(quarry.pose.Bounds())});
    }
  }
  if (!waiting) return;
  const std::vector<std::uint8_t>& bytes = glimpse.grey->bytes;
  spool_.seekp(std::ssize(spooled_) * std::ssize(bytes));
  if (!spool_.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes))) {
    throw SystemFailure("cannot hold the frames before the time of --follow");
  }
  spooled_.push_back(glimpse.span.start);
}

void Chase::GoBack(Quarry& quarry, GreyFrame later) {
  Pose pose = quarry.pose;
  for (std::ptrdiff_t i = std::ssize(spooled_) - 1; i >= 0; --i) {
    ShowProgress("following back: " + ClockText(spooled_[i]));
    const auto earlier = std::make_shared<Bitmap>(*later);
    spool_.seekg(i * std::ssize(earlier->bytes));
    if (!spool_.read(reinterpret_cast<char*>(earlier->bytes.data()), std::ssize(earlier->bytes))) {
      throw SystemFailure("cannot hold the frames before the time of --follow");
    }
    const std::optional<Flow> flow = Flow::Between(earlier, later);
    if (!flow || !pose.Move(*flow, Direction::kBackward)) break;
    quarry.path.rows.push_back({spooled_[i], reel_.Shown(pose.Bounds())});
    later = earlier;
  }
  std::ranges::reverse(quarry.path.rows);
}

void Chase::Finish(const std::string& id, Paths& paths, Notes& notes) const {
  for (const Quarry& quarry : quarries_) {
    const std::vector<Waypoint>& rows = quarry.path.rows;
    if (rows.empty()) throw quarry.option->NoFrame();
    notes.push_back(quarry.option->text() + " is followed from " + ClockText(rows.front().time) +
                    " to " + ClockText(rows.back().time));
    paths.push_back({id, rows});
  }
}

}  // namespace gaussianpsf::cli
