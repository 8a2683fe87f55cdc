#include "tests/bench/report.h"

#include <algorithm>
#include <iomanip>
#include <optional>
#include <sstream>

#include "tests/support/reference.h"

namespace gaussianpsf::test {
namespace {

std::optional<double> TimeOf(const Times& times, const Case& timed) {
  const auto found = times.find(timed.Name());
  return found == times.end() ? std::nullopt : std::optional(found->second);
}

// About three figures.
std::string Figure(double value) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(value < 10 ? 2 : (value < 100 ? 1 : 0)) << value;
  return text.str();
}

// On the photograph at its own size, and in the first channel, which no format subsamples. A peer
// gets the border rule that suits it best.
double WorstError(const Case& timed) {
  const Task task = timed.MakeTask(512, 512);
  const std::unique_ptr<Contender> contender = timed.MakeContender(task);
  contender->Run();
  const Image in = {task.video.Unpack(task.frame.get()).front()};
  const Image out = {contender->Result().front()};
  const double error = Compare(out, Reference(in, timed.scene)).worst;
  if (timed.who == kUs) return error;
  Scene clamped = timed.scene;
  clamped.settings.border = Border::kClamp;
  return std::min(error, Compare(out, Reference(in, clamped)).worst);
}

// Over the row's timed cells. A peer is spared σ above 30, where the border is most of the picture.
double WorstError(const Times& times, const Row& row) {
  double worst = 0;
  for (const Scene& scene : Columns()) {
    const Case timed = row.At(scene);
    if (!TimeOf(times, timed) || (row.who != kUs && scene.settings.psf.x.sigma > 30)) continue;
    worst = std::max(worst, WorstError(timed));
  }
  return worst;
}

}  // namespace

void PrintTable(const Times& times, std::ostream& out) {
  std::string rule = "|---|---|--:|";
  out << "\n| format | filter |";
  for (const Scene& scene : Columns()) {
    const AxisPsf& axis = scene.settings.psf.x;
    out << " σ=" << axis.sigma;
    if (axis.radius > 0) out << ", radius " << axis.radius;
    out << " |";
    rule += "--:|";
  }
  out << " worst error |\n" << rule << "\n";

  for (const Row& row : Rows()) {
    std::string cells;
    bool any = false;
    for (const Scene& scene : Columns()) {
      const std::optional<double> time = TimeOf(times, row.At(scene));
      const std::optional<double> ours = TimeOf(times, Row{row.format, kUs}.At(scene));
      any |= time.has_value();
      cells.append(" ").append(time ? Figure(*time) : "–");
      if (time && ours && row.who == kOpenCv) {
        cells.append(" (").append(Figure(*time / *ours)).append("×)");
      }
      cells += " |";
    }
    if (!any) continue;
    out << "| " << row.format << " | " << (row.who == kUs ? "**gaussianpsf**" : row.who) << " |"
        << cells << " " << (row.who == kMemcpy ? "–" : Figure(WorstError(times, row))) << " |\n";
  }
}

void PrintTurned(const Times& times, std::ostream& out) {
  out << "\n| σx, σy | filter | at 30° | at the slowest angle | worst error "
         "|\n|---|---|--:|--:|--:|\n";
  for (const Case& turned : TurnedCases()) {
    const Psf& psf = turned.scene.settings.psf;
    std::vector<Case> rows = PeersOf(turned);
    rows.insert(rows.begin(), turned);
    for (const Case& row : rows) {
      const std::optional<double> time = TimeOf(times, row);
      if (!time) continue;
      double slowest = *time;
      for (const Case& other : AtOtherAngles(row)) {
        slowest = std::max(slowest, TimeOf(times, other).value_or(0));
      }
      const bool ours = row.who == kUs;
      // The reference would take minutes for the wider ones.
      out << "| " << psf.x.sigma << ", " << psf.y.sigma << " | "
          << (ours ? "**gaussianpsf**" : row.who) << " | " << Figure(*time) << " | "
          << (ours ? Figure(slowest) : "–") << " | "
          << (psf.x.sigma <= 60 ? Figure(WorstError(row)) : "–") << " |\n";
    }
  }
}

void PrintPlotData(const Times& times, std::ostream& out) {
  for (const Row& row : Rows()) {
    if (row.format != kPlotFormat) continue;
    out << '"' << row.who;
    if (row.who != kMemcpy) out << ", off by " << Figure(WorstError(times, row));
    out << "\"\n";
    for (const Scene& scene : PlotScenes()) {
      if (const std::optional<double> time = TimeOf(times, row.At(scene))) {
        out << scene.settings.psf.x.sigma << " " << *time << "\n";
      }
    }
    out << "\n\n";
  }
}

void PrintTargets(const Times& times, const std::vector<Target>& targets, std::ostream& out) {
  int met = 0;
  int missed = 0;
  out << "\n";
  for (const Target& target : targets) {
    const std::optional<double> a = TimeOf(times, target.a);
    const std::optional<double> b = TimeOf(times, target.b);
    if (!a || !b) continue;
    const double ratio = *a / *b;
    const bool floor = target.low > 0;
    const bool holds = floor ? ratio >= target.low : ratio <= target.high;
    ++(holds ? met : missed);
    out << (holds ? "met    " : "MISSED ") << std::setw(5) << Figure(ratio)
        << (floor ? " ≥ " : " ≤ ") << Figure(floor ? target.low : target.high) << "  "
        << target.a.Name() << " ÷ " << target.b.Name() << "\n";
  }
  out << met << " targets met, " << missed << " missed\n";
}

}  // namespace gaussianpsf::test
