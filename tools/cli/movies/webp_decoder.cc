// Animated WebP, through libwebp, since libavcodec reads only the still kind.
#include <webp/demux.h>

#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/decoder.h"

namespace gaussianpsf::cli {
namespace {

class WebpDecoder final : public Decoder {
 public:
  explicit WebpDecoder(Input file) : path_(file.path()), bytes_(file.Read(0, file.size())) {
    const WebPData data = {bytes_.data(), bytes_.size()};
    decoder_.reset(WebPAnimDecoderNew(&data, nullptr));
    if (!decoder_ || !WebPAnimDecoderGetInfo(decoder_.get(), &info_)) {
      throw Damaged(path_, "it is not a whole WebP");
    }
  }

  Raw Next() override {
    if (!WebPAnimDecoderHasMoreFrames(decoder_.get())) return nullptr;
    std::uint8_t* pixels = nullptr;
    int end = 0;
    if (!WebPAnimDecoderGetNext(decoder_.get(), &pixels, &end)) {
      throw Damaged(path_, "its pixels cannot be decoded");
    }
    Raw frame = NewRaw();
    frame->width = static_cast<int>(info_.canvas_width);
    frame->height = static_cast<int>(info_.canvas_height);
    frame->format = AV_PIX_FMT_RGBA;
    Check(av_frame_get_buffer(frame.get(), 0), "make a frame");
    av_image_copy_plane(frame->data[0], frame->linesize[0], pixels, 4 * frame->width,
                        4 * frame->width, frame->height);
    // As in browsers, a frame with next to no time gets a tenth of a second.
    const int own = end - std::exchange(end_, end);
    SetDuration(*frame, (own > 10 ? own : 100) * kMillisecond);
    frame->pts = std::exchange(time_, time_ + DurationOf(*frame));
    return frame;
  }

 private:
  std::string path_;
  Bytes bytes_;
  Owned<WebPAnimDecoder, WebPAnimDecoderDelete> decoder_;
  WebPAnimInfo info_ = {};
  int end_ = 0;  // Of the last frame, in the file's milliseconds.
  Time time_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> NewWebpDecoder(const std::string& path) {
  return std::make_unique<WebpDecoder>(Input(path));
}

}  // namespace gaussianpsf::cli
