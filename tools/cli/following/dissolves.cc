#include "tools/cli/following/dissolves.h"

#include <array>

namespace gaussianpsf::cli {

void Dissolves::Add(const Glimpse& glimpse) {
  constexpr double kLongest = 5.2;  // Seconds. A longer one is found in parts.
  // People who move before a fixed camera give up to 4.
  constexpr double kLeastChange = 6;
  if (!glimpse.flow) stills_.clear();
  gain_ = glimpse.flow ? glimpse.flow->gain() : 1;
  stills_.push_back({glimpse.span, glimpse.grey});
  while (stills_.front().span.start < glimpse.span.start - kLongest) stills_.pop_front();
  ++count_;
  const Box whole{0, 0, 1.0 * glimpse.grey->width, 1.0 * glimpse.grey->height};
  for (const Still& first : Since(whole, kLeastChange)) {
    if (Flow::Between(first.grey, glimpse.grey)) continue;
    breaks_.insert(breaks_.end(), {first.span.end, glimpse.span.start});
  }
}

std::vector<Dissolves::Still> Dissolves::Since(const Box& box, double least) const {
  std::vector<Still> firsts;
  // Stretches of every length, each moving on by a quarter of itself.
  for (std::size_t step = 1; 4 * step < stills_.size() && count_ % step == 0; step *= 2) {
    const std::size_t first = stills_.size() - 1 - 4 * step;
    std::array<GreyFrame, 5> frames;
    for (std::size_t i = 0; i < frames.size(); ++i) frames[i] = stills_[first + i * step].grey;
    if (gain_ * ChangeByMixing(frames, box) > least) firsts.push_back(stills_[first]);
  }
  return firsts;
}

}  // namespace gaussianpsf::cli
