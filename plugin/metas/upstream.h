// What no meta can tell, and the elements upstream of a pad can.
#pragma once

#include <gst/gst.h>

#include <vector>

namespace gaussianpsf {

// Says that the element gives every frame SideNews, which may have boxes.
void MarkAsAuthor(GstElement* element);

// The authors whose boxes come to the pad, and no filter on the way has looked for.
std::vector<gconstpointer> AuthorsUpstream(GstPad* sink);

// Whether the picture's shape has been changed since `author`, and never by adding bars.
bool WasStretched(GstPad* sink, gconstpointer author);

// Whether every element since `author` is known to leave the picture in place, or to stretch it
// over a whole frame.
bool StayedInPlace(GstPad* sink, gconstpointer author);

}  // namespace gaussianpsf
