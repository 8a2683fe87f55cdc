// What no meta can tell, and the elements upstream of a pad can.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>
#include <vector>

#include "plugin/metas/labels.h"

namespace gaussianpsf {

// An element that says where to blur.
struct Author {
  gconstpointer element = nullptr;
  bool boxes = false;
  bool masks = false;
  GQuark label = 0;        // Of all its boxes; 0 if they may have any.
  Labels given = {};       // Then those that they have had so far.
  Labels looked_for = {};  // By the filters since.
};

// Says that the element gives every frame Annotation. What `gives` has is added to what it gave.
void MarkAsAuthor(GstElement* element, const Author& gives);

// From its streaming thread, before a box with this label leaves it.
void MarkAsGiven(GstElement* element, GQuark label);

// Those whose frames come to the pad, each with what no filter on the way has used. A stock
// detector gives no annotation, and counts as giving boxes only if they may be lost on the way.
std::vector<Author> AuthorsUpstream(GstPad* sink);

// Whether the picture's shape has been changed since `start`, and never by adding bars.
bool WasStretched(GstPad* sink, gconstpointer start);

// The name of an element since `start` that is not known to leave the picture in place, or to
// stretch it over a whole frame. It is empty if the frames do not come from `start`.
std::optional<std::string> MoverSince(GstPad* sink, gconstpointer start);

}  // namespace gaussianpsf
