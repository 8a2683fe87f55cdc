#include "plugin/filter/passthrough.h"

#include <algorithm>
#include <utility>

#include "plugin/base/handles.h"
#include "plugin/video/window.h"

namespace gaussianpsf {
namespace {

// Whether the buffer's pixels lie where an element that reads no metas would look for them.
bool HasPlainLayout(const GstVideoInfo& info, GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const guint planes = info.finfo->n_planes;
  return meta == nullptr || (std::equal(meta->offset, meta->offset + planes, info.offset) &&
                             std::equal(meta->stride, meta->stride + planes, info.stride));
}

}  // namespace

void Passthrough::Learn(GstQuery* answered) {
  const auto reads = [&](GType api) {
    return gst_query_find_allocation_meta(answered, api, nullptr) != FALSE;
  };
  downstream_ = {reads(GST_VIDEO_META_API_TYPE), reads(GST_VIDEO_CROP_META_API_TYPE)};
  if (gst_query_get_n_allocation_pools(answered) > 0) {
    gst_query_parse_nth_allocation_pool(answered, 0, nullptr, nullptr, &downstream_.held_buffers,
                                        nullptr);
  }
}

// Crop metas are not invited while filtering, since a detector upstream may not read them. Nor are
// they ever withdrawn: videocrop would start to lose the boxes, and theoradec would fail.
Passthrough::Terms Passthrough::ToOffer(bool idle) const {
  Terms terms = idle ? downstream_ : Terms{true};
  if (offered_.crop_meta) terms.video_meta = terms.crop_meta = true;
  return terms;
}

void Passthrough::Offer(GstQuery* query, bool idle) {
  offered_ = ToOffer(idle);
  renegotiating_ = false;

  guint index = 0;
  if (gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, &index)) {
    gst_query_remove_nth_allocation_meta(query, index);
  }
  if (offered_.video_meta) gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  if (offered_.crop_meta) {
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, nullptr);
  }
  if (gst_query_get_n_allocation_pools(query) == 0) return;
  GstBufferPool* offered = nullptr;
  guint size = 0;
  gst_query_parse_nth_allocation_pool(query, 0, &offered, &size, nullptr, nullptr);
  const Ref<GstBufferPool> pool(offered);
  gst_query_set_nth_allocation_pool(query, 0, pool.get(), size, offered_.held_buffers, 0);
}

bool Passthrough::Allows(const GstVideoInfo& info, GstBuffer* buffer) const {
  const bool cropped = Window(info, buffer).source != Rect{{0, info.width}, {0, info.height}};
  // A camera's pool would run dry if downstream held more of it than it was told of.
  const bool spared = buffer->pool == nullptr || offered_.held_buffers >= downstream_.held_buffers;
  return spared && (downstream_.crop_meta || !cropped) &&
         (downstream_.video_meta || HasPlainLayout(info, buffer));
}

bool Passthrough::ShouldRenegotiate() {
  return offered_ != ToOffer(true) && !std::exchange(renegotiating_, true);
}

}  // namespace gaussianpsf
