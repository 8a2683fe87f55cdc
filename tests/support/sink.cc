#include "tests/support/sink.h"

namespace gaussianpsf::test {

Image Shown(const Video& video, GstBuffer* buffer, const Terms& terms) {
  if (!terms.video_meta) {
    const Ref<GstBuffer> bare(gst_buffer_copy_region(buffer, GST_BUFFER_COPY_MEMORY, 0, -1));
    return video.Unpack(bare.get());
  }
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (!terms.crop_meta || meta == nullptr || crop == nullptr) return video.Unpack(buffer);
  const Video whole(GST_VIDEO_INFO_NAME(&video.info()), static_cast<int>(meta->width),
                    static_cast<int>(meta->height));
  return Crop(whole.Unpack(buffer), static_cast<int>(crop->x), static_cast<int>(crop->y), video);
}

Sink::Sink(GstPad* pad, const Terms& terms) : pad_(pad), wanted_(terms) {
  const auto answer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    static_cast<Sink*>(self)->Answer(query);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer, this, nullptr);
}

void Sink::Change(const Terms& terms) {
  {
    const std::scoped_lock lock(mutex_);
    wanted_ = terms;
  }
  gst_pad_push_event(pad_, gst_event_new_reconfigure());
}

Terms Sink::agreed() const {
  const std::scoped_lock lock(mutex_);
  return agreed_;
}

int Sink::queries() const {
  const std::scoped_lock lock(mutex_);
  return queries_;
}

void Sink::Answer(GstQuery* query) {
  const std::scoped_lock lock(mutex_);
  agreed_ = wanted_;
  ++queries_;
  if (agreed_.video_meta) gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  if (agreed_.crop_meta) {
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, nullptr);
  }
  GstCaps* caps = nullptr;
  gst_query_parse_allocation(query, &caps, nullptr);
  GstVideoInfo info;
  gst_video_info_from_caps(&info, caps);
  gst_query_add_allocation_pool(query, nullptr, info.size, agreed_.held_buffers, 0);
}

}  // namespace gaussianpsf::test
