// Bus warnings about property values, which are often set before the element has a bus.
#pragma once

#include <gst/gst.h>

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "plugin/base/handles.h"
#include "plugin/base/log.h"

namespace gaussianpsf {

// For any thread. Its lock is a leaf, and is released before anything is posted.
class Warnings {
 public:
  // Posts now if there is a bus, and otherwise at the next Flush.
  void Post(GstElement* element, std::string text) {
    {
      const std::scoped_lock lock(mutex_);
      waiting_.push_back(std::move(text));
    }
    if (Ref<GstBus>(gst_element_get_bus(element))) Flush(element);
  }

  void Flush(GstElement* element) {
    std::vector<std::string> texts;
    {
      const std::scoped_lock lock(mutex_);
      texts.swap(waiting_);
    }
    for (const std::string& text : texts) {
      GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS, ("%s", text.c_str()), (nullptr));
    }
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> waiting_;
};

}  // namespace gaussianpsf
