// Turns a run's times into the manual's table and plot, and a verdict on each target.
#pragma once

#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "tests/bench/targets.h"

namespace gaussianpsf::test {

// Milliseconds a frame, by the name of the case. Whatever was not run is left out of the reports.
using Times = std::map<std::string, double>;

// In Markdown. Also measures each row's worst error.
void PrintTable(const Times& times, std::ostream& out);
// The turned kernels, likewise.
void PrintTurned(const Times& times, std::ostream& out);
// For gnuplot: a block of "σ time" lines for each filter, under its title.
void PrintPlotData(const Times& times, std::ostream& out);
void PrintTargets(const Times& times, const std::vector<Target>& targets, std::ostream& out);

}  // namespace gaussianpsf::test
