// Keeps exceptions out of GStreamer's C.
#pragma once

#include <gst/gst.h>

#include <exception>
#include <new>

#include "plugin/base/log.h"

namespace gaussianpsf {

// Runs `body`, and turns whatever it throws into a bus error. Returns whether it succeeded.
template <class Body>
bool Guard(gpointer element, const Body& body) noexcept {
  try {
    body();
    return true;
  } catch (const std::bad_alloc&) {
    GST_ELEMENT_ERROR(element, RESOURCE, NO_SPACE_LEFT, ("Out of memory."), (nullptr));
  } catch (const std::exception& error) {
    GST_ELEMENT_ERROR(element, CORE, FAILED, ("Cannot filter: %s.", error.what()), (nullptr));
  }
  return false;
}

}  // namespace gaussianpsf
