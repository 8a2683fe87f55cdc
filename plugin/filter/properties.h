// The values of the element's properties.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <mutex>
#include <string>

#include "core/model/settings.h"
#include "plugin/filter/selection.h"

namespace gaussianpsf {

struct Values {
  Settings settings;
  Selection selection;
  int threads = 1;
  bool linear = false;
};

// For any thread. Its lock is a leaf: nothing else is locked, posted or notified under it.
class Properties {
 public:
  // Takes the values of the object's control bindings.
  static void Animate(GstObject* object, GstClockTime stream_time);

  // May return a warning. Throws std::invalid_argument, naming the fault, and then keeps the old
  // value.
  std::string Set(GObject* object, guint id, const GValue* value);
  void Get(guint id, GValue* value);
  bool linear();

  // Brings a copy up to date, unless `version` says that it is.
  void Refresh(Values& copy, std::uint64_t& version);

 private:
  std::mutex mutex_;
  Values values_;
  std::uint64_t version_ = 1;
};

}  // namespace gaussianpsf
