// GLib abandons its first table of quarks on purpose, and makes it while it is loaded. Excusing all
// that libraries allocate then is far quicker than a suppression, which needs every stack unwound.
#include <sanitizer/lsan_interface.h>

namespace {

[[gnu::used, gnu::section(".preinit_array")]] void (*const kBeforeLibraries)() = __lsan_disable;

[[gnu::constructor]] void AfterLibraries() { __lsan_enable(); }

}  // namespace
