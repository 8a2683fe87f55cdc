// What the soaks share.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "tests/support/pipeline.h"

namespace gaussianpsf::test {

// Ending GStreamer makes its tracer warn of any object that is left.
class Soak : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    g_setenv("GST_TRACERS", "leaks", TRUE);
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING);
    InitGStreamer();
    GList* tracers = gst_tracing_get_active_tracers();
    ASSERT_NE(tracers, nullptr);
    g_list_free_full(tracers, gst_object_unref);
  }
  static void TearDownTestSuite() { gst_deinit(); }

  static int Frames() {
    const char* wanted = g_getenv("SOAK_FRAMES");
    return wanted == nullptr ? 100000 : std::stoi(wanted);
  }
};

}  // namespace gaussianpsf::test
