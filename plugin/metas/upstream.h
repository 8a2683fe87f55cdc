// What no meta can tell, and the elements upstream of a pad can.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

// Says that the element gives every frame SideNews.
void MarkAsAuthor(GstElement* element);

// Whether the pad's frames come from an author, with no element like the pad's own on the way. If
// one of them has no news, it was lost, and its boxes too.
bool ExpectsNews(GstPad* sink);

// Whether the picture's shape has been changed since `author`, and never by adding bars.
bool WasStretched(GstPad* sink, gconstpointer author);

}  // namespace gaussianpsf
