// What the GObject shell of every element needs.
#pragma once

#include <gst/gst.h>

#include <memory>

namespace gaussianpsf {

// An element's instance: its base class's, and then C++ state. That must be constructed in the
// instance's init function, and Finalize must be its class's.
template <class Base, class State, GType (*kBaseType)()>
struct Instance {
  static State& StateOf(gpointer element) { return static_cast<Instance*>(element)->state; }

  template <class Class>
  static Class* BaseClass() {
    return static_cast<Class*>(g_type_class_peek(kBaseType()));
  }

  static void Finalize(GObject* object) {
    std::destroy_at(&StateOf(object));
    BaseClass<GObjectClass>()->finalize(object);
  }

  Base base;
  State state;
};

inline constexpr auto kReadOnly =
    static_cast<GParamFlags>(guint{G_PARAM_READABLE} | G_PARAM_STATIC_STRINGS);

// `when` is one of GST_PARAM_MUTABLE_*, perhaps with GST_PARAM_CONTROLLABLE.
constexpr GParamFlags Writable(guint when) {
  return static_cast<GParamFlags>(guint{kReadOnly} | G_PARAM_WRITABLE | when);
}

}  // namespace gaussianpsf
