#include "tools/cli/following/detector.h"

#include <algorithm>

#include "plugin/combiner/note.h"
#include "plugin/metas/roi.h"
#include "plugin/video/mapped_frame.h"
#include "tools/cli/base/report.h"
#include "tools/cli/stream/frame.h"
#include "tools/cli/stream/pipeline.h"

namespace gaussianpsf::cli {
namespace {

// The second converter serves a detector with a size or a format of its own.
Pipeline PipelineFor(const std::string& fragment, const FrameSource& in) {
  const Size size = in.size();
  const double longest = in.still() ? 1920 : 960;
  const double scale = std::min(1.0, longest / std::max<double>(size.shown_width(), size.height));
  const auto scaled = [&](double side) {
    return std::to_string(std::lround(std::max(1.0, side * scale)));
  };
  try {
    return Pipeline(Feeder("in") +
                    " ! videoconvertscale add-borders=false method=bilinear2"
                    " ! video/x-raw,pixel-aspect-ratio=1/1,width=" +
                    scaled(size.shown_width()) + ",height=" + scaled(size.height) +
                    " ! videoconvertscale add-borders=false name=shown ! " + fragment +
                    " ! identity name=looked ! fakesink");
  } catch (const UsageError& fault) {
    throw UsageError("--detector: " + std::string(fault.what()));
  }
}

std::vector<Detection> BoxesOf(const Note& note, const Labels& labels) {
  std::vector<Detection> boxes;
  for (const Detection& detection : note.boxes) {
    if (!labels.Match(detection.label) || detection.box.empty()) continue;
    if (IsStray(detection.box, note.picture)) throw BadBuffer("a box lies far outside it");
    boxes.emplace_back(detection).box =
        detection.box.Scaled(1.0 / note.picture.x.end, 1.0 / note.picture.y.end);
  }
  return boxes;
}

}  // namespace

Detected RunDetector(const std::string& fragment, const Labels& labels, const FrameSource& in) {
  const std::unique_ptr<FrameSource> source = in.Again();
  Pipeline pipeline = PipelineFor(fragment, in);
  pipeline.Feed("in", in.info(), [&] { return source->Next(); });
  const Ref<GstPad> end(gst_element_get_static_pad(pipeline["looked"], "sink"));
  AnnotationReader annotations(end.get());
  Detected detected;
  pipeline.OnBuffer("looked", [&, start = pipeline["shown"], all = in.seconds()](GstPad* pad,
                                                                                 GstBuffer* frame) {
    if (const auto mover = MoverSince(end.get(), start)) {
      throw UsageError("--detector must leave the picture in place, or its boxes miss; " +
                       (mover->empty() ? "this one looks at another" : *mover + " may move it"));
    }
    const double time = GST_BUFFER_PTS_IS_VALID(frame) ? TimeSpanOf(pad, frame).start : 0;
    ShowProgress("detecting", time, all);
    try {
      detected[time] = BoxesOf(ReadBoxes(InfoOf(pad), frame, annotations), labels);
    } catch (const BadBuffer& fault) {
      throw Failure("--detector, at the frame of " + ClockText(time) + ": " + fault.what());
    }
  });
  pipeline.Run();
  return detected;
}

}  // namespace gaussianpsf::cli
