// For a command that is built without OpenCV. It has no network, and its boxes stand still.
#include <stdexcept>

#include "plugin/faces/flow.h"
#include "plugin/faces/network.h"

// NOLINTBEGIN(readability-convert-member-functions-to-static,performance-unnecessary-value-param)
namespace gaussianpsf {

struct Network::Impl {};

Network::Network(std::string_view /*model*/) {
  throw std::runtime_error("this build lacks OpenCV");
}
Network::~Network() = default;
std::vector<Face> Network::Find(const Bitmap& /*picture*/, double /*least*/) { return {}; }
void SilenceOpenCv() {}
void LeaveOneCoreFree() {}

std::optional<Flow> Flow::Between(GreyFrame before, GreyFrame after) {
  Flow flow;
  flow.before_ = std::move(before);
  flow.after_ = std::move(after);
  return flow;
}
std::optional<Movement> Flow::Of(const Box& /*box*/, Direction /*direction*/) const {
  return Movement();
}
double Flow::Cost(const Box& /*box*/, const Movement& /*movement*/, Direction /*direction*/) const {
  return 0;
}
double Difference(const Bitmap& /*first*/, const Box& /*in_first*/, const Bitmap& /*second*/,
                  const Box& /*in_second*/) {
  return 0;
}
double ChangeByMixing(std::span<const GreyFrame> /*frames*/, const Box& /*box*/) { return 0; }

}  // namespace gaussianpsf
// NOLINTEND(readability-convert-member-functions-to-static,performance-unnecessary-value-param)
