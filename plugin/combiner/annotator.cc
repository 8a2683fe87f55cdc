#include "plugin/combiner/annotator.h"

#include <algorithm>
#include <utility>

#include "plugin/base/log.h"
#include "plugin/combiner/sizing.h"
#include "plugin/metas/annotation.h"
#include "plugin/video/aspect.h"

namespace gaussianpsf {
namespace {

// The part of a side buffer's picture that shows the video's.
Rect ViewIn(const Note& note, GstPad* pad, double aspect) {
  return SizingOf(pad).policy == SizingPolicy::kNone ? note.picture
                                                     : BetweenBars(note.info, note.picture, aspect);
}

void AddBoxes(const Note& note, const Box& from, const Box& to, Annotation& annotation) {
  for (const Detection& detection : note.boxes) {
    const Box box = detection.box.Moved(-from.x, -from.y)
                        .Scaled(to.width / from.width, to.height / from.height);
    annotation.boxes.emplace_back(detection).box = box.Outward().Moved(to.x, to.y);
  }
}

void AddSide(const Sides::Said& side, const Box& picture, double aspect, Annotation& annotation) {
  const std::shared_ptr<const Note>& note = side.verdict.note;
  if (side.kind == SideKind::kMask) {
    annotation.mask_missing |= !note;
    if (note) {
      annotation.masks.push_back({{note, &note->mask}, ViewIn(*note, side.pad.get(), aspect)});
    }
    return;
  }
  const auto add = [&](const Note& one) {
    AddBoxes(one, Box::Of(ViewIn(one, side.pad.get(), aspect)), picture, annotation);
  };
  annotation.boxes_missing |= !note;
  if (note) add(*note);
  for (const auto& later : side.verdict.ahead) add(*later);
}

}  // namespace

GstDebugCategory* CombinerCategory() {
  static GstDebugCategory* const kCategory =
      NewCategory("gaussianpsfcombiner", "The side buffers that each frame gets");
  return kCategory;
}

void Annotator::Annotate(HeldFrame& frame, std::span<const Sides::Said> said) {
  const Window window(frame.info, frame.buffer.get());
  const double aspect =
      DisplayAspect(frame.info, window.source.empty() ? FrameOf(frame.info) : window.source);
  Annotation annotation{.author = element_};
  gint64 age = 0;
  for (const Sides::Said& side : said) {
    Log(frame, side);
    CheckShape(side, aspect);
    AddSide(side, Box::Of(window.source), aspect, annotation);
    if (side.verdict.note) age = std::max(age, side.verdict.age);
  }
  {
    const std::scoped_lock lock(mutex_);
    ++frames_;
    uncovered_ += annotation.mask_missing || annotation.boxes_missing ? 1 : 0;
    oldest_ = std::max(oldest_, age);
  }
  for (GQuark last = G_MAXUINT32; const auto& box : annotation.boxes) {
    if (std::exchange(last, box.label) != box.label) MarkAsGiven(element_, box.label);
  }
  frame.buffer.reset(gst_buffer_make_writable(frame.buffer.release()));
  AddAnnotation(frame.buffer.get(), window, std::move(annotation));
}

void Annotator::Log(const HeldFrame& frame, const Sides::Said& side) const {
  const Verdict& verdict = side.verdict;
  const auto seconds = [](gint64 time) { return 1.0 * static_cast<double>(time) / GST_SECOND; };
  const char* pad = side.pad ? GST_PAD_NAME(side.pad.get()) : "boxes";
  if (verdict.note) {
    GST_CAT_DEBUG_OBJECT(CombinerCategory(), element_,
                         "frame %.3f gets %s's buffer of %.3f, aged %.3f, and %zu later ones",
                         seconds(frame.time.begin), pad, seconds(verdict.begin.value_or(0)),
                         seconds(verdict.age),
                         side.kind == SideKind::kBoxes ? verdict.ahead.size() : 0);
  } else if (verdict.begin) {
    GST_CAT_INFO_OBJECT(CombinerCategory(), element_,
                        "frame %.3f does not get %s's buffer of %.3f: %s",
                        seconds(frame.time.begin), pad, seconds(*verdict.begin), verdict.why_none);
  } else {
    GST_CAT_INFO_OBJECT(CombinerCategory(), element_, "frame %.3f gets no buffer from %s: %s",
                        seconds(frame.time.begin), pad, verdict.why_none);
  }
}

// Whether it was stretched or has bars, only the user knows.
void Annotator::CheckShape(const Sides::Said& side, double aspect) const {
  const Note* note = side.verdict.note.get();
  if (side.kind != SideKind::kBoxes || note == nullptr) return;
  const double ratio = DisplayAspect(note->info, note->picture) / aspect;
  if (std::abs(ratio - 1) <= 0.05 || SizingOf(side.pad.get()).considered.exchange(true)) return;
  const char* pad = GST_PAD_NAME(side.pad.get());
  GST_ELEMENT_WARNING(
      element_, LIBRARY, SETTINGS,
      ("%s has another shape than the video, and is taken to be stretched. If it has "
       "bars, as videoscale adds by default, its boxes miss: set "
       "%s::sizing-policy=keep-aspect-ratio. If not, set it to none.",
       pad, pad),
      (nullptr));
}

void Annotator::Reset() {
  const std::scoped_lock lock(mutex_);
  frames_ = uncovered_ = 0;
  oldest_ = 0;
}

GstStructure* Annotator::NewStats() {
  const std::scoped_lock lock(mutex_);
  return gst_structure_new("gaussianpsfcombiner-stats", "frames", G_TYPE_UINT64, frames_,
                           "uncovered", G_TYPE_UINT64, uncovered_, "oldest", G_TYPE_UINT64, oldest_,
                           nullptr);
}

}  // namespace gaussianpsf
