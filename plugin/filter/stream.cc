#include "plugin/filter/stream.h"

#include "plugin/filter/frames.h"
#include "plugin/log.h"

namespace gaussianpsf {

Stream::Stream(GstBaseTransform* element, Properties& properties)
    : element_(element), properties_(properties) {}

void Stream::SetFormat(const GstVideoInfo& info) {
  format_ = Format(info);
  Configure();
  // The allocation query is still to come, and will follow this choice.
  gst_base_transform_set_passthrough(element_, filter_.ChangesNothing());
}

void Stream::Prepare(GstBuffer* in) {
  Configure();
  const Psf& psf = values_.settings.psf;
  WarnOnce(warned_of_amplitude_, psf.normalize && !psf.quantize && psf.amplitude != Psf().amplitude,
           "amplitude has no effect: it cancels unless normalize=false or quantize=true.");
  WarnOnce(warned_of_rounding_,
           filter_.plan(ScanOf(format_.info, in) != Scan::kProgressive).rounds_to_nothing,
           "quantize is skipped: at this amplitude, all taps of an axis round to 0.");

  const bool was_passthrough = gst_base_transform_is_passthrough(element_);
  // While filtering, we let upstream choose strides that downstream may not understand.
  const bool passthrough =
      filter_.ChangesNothing() &&
      (was_passthrough || downstream_reads_video_meta_ || HasPlainLayout(format_, in));
  if (passthrough == was_passthrough) return;
  GST_INFO_OBJECT(element_, "%s passthrough", passthrough ? "entering" : "leaving");
  gst_base_transform_set_passthrough(element_, passthrough);
  if (passthrough) {
    gst_base_transform_reconfigure_sink(element_);
  } else {
    gst_base_transform_reconfigure_src(element_);  // For a pool, in time for this frame.
  }
}

GstFlowReturn Stream::Transform(GstBuffer* in, GstBuffer* out) {
  const int threads =
      values_.threads == 0 ? static_cast<int>(g_get_num_processors()) : values_.threads;
  if (threads != (pool_ ? pool_->threads() : 1)) {
    pool_.reset();
    if (threads > 1) pool_.emplace(threads);
  }
  try {
    Frames frames(format_, in, out);
    filter_.Process(frames.picture(), values_.selection.Resolve(in, frames.visible(), rects_),
                    pool_ ? &*pool_ : nullptr);
    frames.Finish();
    return GST_FLOW_OK;
  } catch (const BadBuffer& fault) {
    GST_ELEMENT_WARNING(element_, STREAM, FORMAT, ("Dropped a buffer: %s.", fault.what()),
                        ("%" GST_PTR_FORMAT, in));
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  }
}

void Stream::Configure() {
  properties_.Refresh(values_, values_version_);
  if (!filter_.Configure(values_.settings, format_.layout)) return;
  const Plan& plan = filter_.plan(GST_VIDEO_INFO_IS_INTERLACED(&format_.info));
  GST_INFO_OBJECT(element_, "CPU target %s; %s %s", BestRowKernels().target,
                  GST_VIDEO_INFO_NAME(&format_.info), Describe(plan).c_str());
}

// Once each time that the condition comes to hold.
void Stream::WarnOnce(bool& warned, bool condition, const char* text) {
  if (condition && !warned) {
    GST_ELEMENT_WARNING(element_, LIBRARY, SETTINGS, ("%s", text), (nullptr));
  }
  warned = condition;
}

}  // namespace gaussianpsf
