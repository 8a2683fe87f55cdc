#include "plugin/combiner/note.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "plugin/metas/detections.h"
#include "plugin/video/format_list.h"
#include "plugin/video/mapped_frame.h"
#include "plugin/video/window.h"

namespace gaussianpsf {
namespace {

std::optional<ChannelId> Find(const Format& format, MaskChannel channel) {
  const std::vector<Layer>& layers = format.layout.layers;
  for (int index = 0; index < std::ssize(layers); ++index) {
    const std::vector<Channel>& channels = layers[index].channels;
    const auto found =
        std::ranges::find(channels, channel == MaskChannel::kLuma ? kLuma : kAlpha, &Channel::role);
    if (found != channels.end() && layers[index].packing.bits == 8) {
      return ChannelId{index, static_cast<int>(found - channels.begin())};
    }
  }
  return {};
}

Rect PictureIn(const Window& window) {
  if (window.source.empty()) throw BadBuffer("its crop meta leaves no pixel");
  return window.source;
}

}  // namespace

Ref<GstCaps> MaskCaps(MaskChannel channel) {
  return DirectCaps([channel](const Format& format) { return Find(format, channel).has_value(); });
}

Note ReadMask(const GstVideoInfo& info, GstBuffer* buffer, MaskChannel channel) {
  const Format format = Format::Direct(info).value();
  const std::optional<ChannelId> id = Find(format, channel);
  if (!id) throw BadBuffer("its format lacks the mask-channel");
  const Rect picture = PictureIn(Window(info, buffer));
  const MappedFrame frame(format, buffer, GST_MAP_READ);
  const View<std::byte> samples = frame.Samples(id->layer, picture);

  const Layer& layer = format.layout.layers[id->layer];
  const int black = layer.channels[id->channel].zero;
  MaskImage mask{picture.x.size(), picture.y.size(), black, black == 0 ? 255 : 235};
  const std::ptrdiff_t step = layer.Bytes(1);
  const int offset = id->channel * layer.packing.word_bytes + layer.packing.shift / 8;
  std::uint8_t* out = mask.codes.data();
  for (int y = 0; y < mask.height; ++y, out += mask.width) {
    const auto* in = reinterpret_cast<const std::uint8_t*>(samples.At(y, offset));
    if (step == 1) {
      std::memcpy(out, in, mask.width);
    } else {
      for (int x = 0, width = mask.width; x < width; ++x) out[x] = in[x * step];
    }
  }
  return {info, mask.all(), std::move(mask)};
}

Note ReadBoxes(const GstVideoInfo& info, GstBuffer* buffer, AnnotationReader& annotations) {
  const Window window(info, buffer);
  const Rect picture = PictureIn(window);
  // No detector can have seen a picture in it.
  if (gst_buffer_get_video_meta(buffer) == nullptr && gst_buffer_get_size(buffer) < info.size) {
    throw BadBuffer("it is too short for the caps");
  }
  annotations.Read(buffer, window);
  const auto misleads = [](const Arrival& arrival) {
    return arrival.annotation->boxes_missing ||
           (!arrival.boxes_hold && !arrival.annotation->boxes.empty());
  };
  if (annotations.BoxesWereLost(nullptr) || std::ranges::any_of(annotations.arrivals(), misleads)) {
    throw BadBuffer("its boxes were lost or misplaced on their way");
  }
  Detections detections;
  ReadDetections(buffer, detections);
  if (detections.unreadable) throw BadBuffer("this build cannot read its analytics meta");
  if (!std::ranges::all_of(detections.segmentations, &Segmentation::detected)) {
    throw BadBuffer("it has a segmentation with no box");
  }
  for (Detection& detection : detections.boxes) {
    detection.box = detection.box.Moved(-picture.x.begin, -picture.y.begin);
  }
  return {info, {{0, picture.x.size()}, {0, picture.y.size()}}, {}, std::move(detections.boxes)};
}

}  // namespace gaussianpsf
