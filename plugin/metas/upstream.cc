#include "plugin/metas/upstream.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "plugin/base/handles.h"
#include "plugin/metas/stock_elements.h"

namespace gaussianpsf {
namespace {

// Keys of an element's data, which any thread may read and write, in either plugin.
constexpr const char* kAuthorMark = "gaussianpsf-author";
constexpr const char* kBoxesMark = "gaussianpsf-boxes";
constexpr const char* kMasksMark = "gaussianpsf-masks";
constexpr const char* kLabelMark = "gaussianpsf-label";
constexpr const char* kGivenMark = "gaussianpsf-given";

std::vector<Ref<GstPad>> LinkedWithin(GstPad* pad) {
  std::vector<Ref<GstPad>> pads;
  const Ref<GstIterator> links(gst_pad_iterate_internal_links(pad));
  Value item(GST_TYPE_PAD);
  for (GstIteratorResult result = GST_ITERATOR_OK; links && result != GST_ITERATOR_DONE;) {
    result = gst_iterator_next(links.get(), item.get());
    if (result == GST_ITERATOR_ERROR) break;
    if (result == GST_ITERATOR_RESYNC) gst_iterator_resync(links.get());
    if (result == GST_ITERATOR_OK) pads.emplace_back(GST_PAD(g_value_dup_object(item.get())));
  }
  return pads;
}

Labels GivenBy(GstElement* element) {
  const auto copy = [](gpointer text, gpointer /*data*/) -> gpointer {
    return g_strdup(static_cast<gchar*>(text));
  };
  Labels given;
  given.Set(Ref<gchar>(static_cast<gchar*>(
                           g_object_dup_data(G_OBJECT(element), kGivenMark, copy, nullptr)))
                .get());
  return given;
}

// What lies between an element and the pad that the walk began at.
struct Way {
  std::string looked_for;  // By filters, as `roi-type` has it.
  bool masks_used = false;
  bool keeps_boxes = true;

  void Extend(GstElement* element, GstPad* in, GstPad* out) {
    const Ref<gchar> labels(
        PropertyOf<gchar*>(element, "roi-type", G_TYPE_STRING).value_or(nullptr));
    if (labels) looked_for.append(",").append(labels.get());
    masks_used |= PropertyOf<gboolean>(element, "use-mask", G_TYPE_BOOLEAN).value_or(FALSE) != 0;
    keeps_boxes &= KeepsBoxes(element, in, out);
  }

  [[nodiscard]] Author Unused(Author author) const {
    author.looked_for.Set(looked_for.c_str());
    author.boxes &= author.label == 0 || !author.looked_for.Match(author.label);
    author.masks &= !masks_used;
    return author;
  }
};

// Calls visit(element, in, out, way) for each way through an element that leads to `sink`, and goes
// on upstream where that returns true.
template <class Visit>
void WalkUpstream(GstPad* sink, const Visit& visit) {
  using Step = std::pair<Ref<GstPad>, Way>;
  std::vector<Step> found;
  found.emplace_back(GST_PAD(gst_object_ref(sink)), Way());
  for (std::size_t next = 0; next < found.size(); ++next) {
    const Ref<GstPad> out(gst_pad_get_peer(found[next].first.get()));
    if (!out) continue;
    // A ghost pad only leads to the next.
    const Ref<GstElement> element(
        GST_IS_PROXY_PAD(out.get()) ? nullptr : gst_pad_get_parent_element(out.get()));
    for (Ref<GstPad>& in : LinkedWithin(out.get())) {
      Way way = found[next].second;
      if (element && !(Feeds(element.get(), in.get(), sink) &&
                       visit(element.get(), in.get(), out.get(), way))) {
        continue;
      }
      if (std::ranges::count(found, in, &Step::first) == 0) found.emplace_back(std::move(in), way);
    }
  }
}

}  // namespace

void MarkAsAuthor(GstElement* element, const Author& gives) {
  GObject* object = G_OBJECT(element);
  g_object_set_data(object, kAuthorMark, element);
  if (gives.boxes) g_object_set_data(object, kBoxesMark, element);
  if (gives.masks) g_object_set_data(object, kMasksMark, element);
  g_object_set_data(object, kLabelMark, const_cast<gchar*>(g_quark_to_string(gives.label)));
}

void MarkAsGiven(GstElement* element, GQuark label) {
  Labels given = GivenBy(element);
  if (given.Match(label)) return;
  given.Add(label);
  // Labels that a list cannot hold, or that never end.
  if (!given.Match(label) || std::strlen(given.text()) > 1024) given.Set("*");
  g_object_set_data_full(G_OBJECT(element), kGivenMark, g_strdup(given.text()), g_free);
}

std::vector<Author> AuthorsUpstream(GstPad* sink) {
  std::vector<Author> authors;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* out, Way& way) {
    const auto mark = [&](const char* key) { return g_object_get_data(G_OBJECT(element), key); };
    if (mark(kAuthorMark) != nullptr) {
      authors.push_back(way.Unused(
          {element, mark(kBoxesMark) != nullptr, mark(kMasksMark) != nullptr,
           g_quark_from_string(static_cast<const gchar*>(mark(kLabelMark))), GivenBy(element)}));
    } else if (const auto label = StockDetectorsLabel(element); label) {
      authors.push_back(
          way.Unused({.element = element, .boxes = !way.keeps_boxes, .label = *label}));
      authors.back().given.Add(0);
    }
    way.Extend(element, in, out);
    return true;
  });
  return authors;
}

bool WasStretched(GstPad* sink, gconstpointer start) {
  bool stretched = false;
  bool barred = false;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* out, Way& /*way*/) {
    if (element == start) return false;
    const Reshaping reshaping = ReshapingBy(element, in, out);
    stretched |= reshaping == Reshaping::kStretched;
    barred |= reshaping == Reshaping::kBarred;
    return true;
  });
  return stretched && !barred;
}

std::optional<std::string> MoverSince(GstPad* sink, gconstpointer start) {
  bool found = false;
  std::optional<std::string> mover;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* out, Way& /*way*/) {
    found |= element == start;
    if (element == start) return false;
    if (!LeavesInPlace(element, in, out)) mover = Ref<gchar>(gst_element_get_name(element)).get();
    return !mover;
  });
  return found || mover ? mover : "";
}

}  // namespace gaussianpsf
