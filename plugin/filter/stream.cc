#include "plugin/filter/stream.h"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "plugin/base/log.h"
#include "plugin/filter/frames.h"
#include "plugin/filter/metas.h"
#include "plugin/video/aspect.h"

namespace gaussianpsf {
namespace {

// GLib before 2.80 counts the machine's, though a container or taskset may grant just one.
int UsableCpus() {
  cpu_set_t cpus;
  return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus)
                                                       : static_cast<int>(g_get_num_processors());
}

bool HasAnyOf(const Layout& layout, std::uint32_t roles) {
  return std::ranges::any_of(layout.layers, [&](const Layer& layer) {
    return std::ranges::any_of(layer.channels,
                               [&](const Channel& channel) { return (channel.role & roles) != 0; });
  });
}

}  // namespace

Stream::Stream(GstBaseTransform* element, Properties& properties, Closures& closures)
    : element_(element),
      properties_(properties),
      closures_(closures),
      selector_(element->sinkpad) {}

void Stream::SetFormat(Format format) {
  format_ = std::move(format);
  selector_.Restart();
}

void Stream::StartAnother() {
  selector_.Restart();
  // The old view's boxes would keep a part of the new one sharp.
  if (values_.selection.invert) selector_.Flush();
}

void Stream::ProposeAllocation(GstQuery* query) {
  properties_.Refresh(values_, values_version_);
  Configure(0);
  passthrough_.Offer(query, resting());
}

void Stream::Prepare(Ref<GstBuffer>& frame) {
  properties_.Refresh(values_, values_version_);
  if (values_.selection.use_mask) {
    frame.reset(gst_buffer_make_writable(frame.release()));  // This copies no pixel.
    MarkMasksAsUsed(frame.get());
  }
  GstBuffer* in = frame.get();
  window_ = Window(format_.info, in);
  const Interval time = clock_.Of(element_->segment, in);
  clock_.Pass(time);
  time_ = time.begin;
  selector_.Select(values_.selection, format_.info, in, window_, time_);
  const Settings& settings = values_.settings;
  if (settings.varies()) {
    selector_.GiveOwnSigmas(values_.selection,
                            std::max(settings.psf.x.sigma, settings.psf.y.sigma));
  }
  // Where the base is the larger σ, it is that which hides.
  const bool closed = settings.varies() && selector_.fault() != Fault::kNone;
  Configure(std::max(selector_.least_sigma(), closed ? settings.sigma_base : 0));
  Warn(in);
}

bool Stream::PassesThrough(GstBuffer* in) {
  if (!idle_) return false;
  if (passthrough_.Allows(format_.info, in)) return true;
  if (resting() && passthrough_.ShouldRenegotiate()) gst_base_transform_reconfigure_sink(element_);
  return false;
}

GstFlowReturn Stream::Transform(GstBuffer* in, GstBuffer* out) {
  try {
    if (out != in) Process(in, out);
  } catch (const BadBuffer& fault) {
    return Drop(element_, in, fault);
  }
  closures_.Count(GST_ELEMENT(element_), selector_.fault(), time_);
  return GST_FLOW_OK;
}

void Stream::Process(GstBuffer* in, GstBuffer* out) {
  const int threads = values_.threads == 0 ? UsableCpus() : values_.threads;
  if (threads != (pool_ ? pool_->threads() : 1)) {
    pool_.reset();
    if (threads > 1) pool_.emplace(threads);
  }
  Frames frames(format_, in, out, stagings_);
  filter_.Process(frames.picture(), selector_.regions(), pool_ ? &*pool_ : nullptr);
  frames.Finish();
  const Psf& psf = values_.settings.psf;
  const bool shifted = !idle_ && std::max(std::abs(psf.x.center), std::abs(psf.y.center)) > 1;
  AmendMetas(out, window_, FrameOf(format_.info), !idle_, shifted);
}

void Stream::Configure(double least_sigma) {
  Settings settings = values_.settings;
  for (AxisPsf* axis : {&settings.psf.x, &settings.psf.y}) {
    axis->sigma = std::max(axis->sigma, least_sigma);
  }
  if (filter_.Configure(settings, format_.layout)) {
    GST_INFO_OBJECT(element_, "%s: %s", GST_VIDEO_INFO_NAME(&format_.info),
                    filter_.Describe(GST_VIDEO_INFO_IS_INTERLACED(&format_.info)).c_str());
  }
  idle_ = filter_.ChangesNothing();
}

void Stream::Warn(GstBuffer* in) {
  const Psf& psf = values_.settings.psf;
  WarnOnce(warned_of_amplitude_, psf.normalize && !psf.quantize && psf.amplitude != Psf().amplitude,
           "amplitude has no effect: it cancels unless normalize=false or quantize=true.");
  WarnOnce(warned_of_rounding_,
           filter_.SkipsRounding(ScanOf(format_.info, in) != Scan::kProgressive),
           "quantize is skipped: at this amplitude, all taps of an axis round to 0.");
  const bool axial = psf.x.radius > 0 || psf.quantize || psf.x.sampling == Sampling::kArea;
  // A kernel that keeps turning is upright now and then.
  WarnOnce(warned_of_turning_, axial && (psf.turned() || warned_of_turning_),
           "radius, quantize and sampling=area are left out: they lie along the picture's axes, "
           "and angle turns the kernel off them.");
  // An animated centre passes through 0.
  const Settings& settings = values_.settings;
  WarnOnce(
      warned_of_varying_, settings.vary && (!settings.varies() || warned_of_varying_),
      "vary is left out: it does not go with normalize=false, quantize, a radius or a centre.");
  WarnOnce(warned_of_base_, settings.sigma_base > 0 && (!settings.vary || warned_of_base_),
           "sigma-base has no effect without vary=true.");
  WarnOnce(warned_of_channels_, !HasAnyOf(format_.layout, values_.settings.channels),
           "channels selects nothing in this format, so no pixel is filtered.");
  WarnOnce(warned_of_missing_, selector_.misses_frame(),
           "a box lies outside the frame, so it covers nothing.");
}

// Once each time that the condition comes to hold.
void Stream::WarnOnce(bool& warned, bool condition, const char* text) {
  if (condition && !warned) {
    GST_ELEMENT_WARNING(element_, LIBRARY, SETTINGS, ("%s", text), (nullptr));
  }
  warned = condition;
}

}  // namespace gaussianpsf
