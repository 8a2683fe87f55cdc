// Damage that FFmpeg's decoders conceal, and tell only their log.
#pragma once

#include <string>

#include "tools/cli/graph.h"

namespace gaussianpsf::cli {

// While it lives, such damage fails the graph.
class ConcealmentWatch {
 public:
  ConcealmentWatch(Graph& graph, std::string path);
  ~ConcealmentWatch();
  ConcealmentWatch(const ConcealmentWatch&) = delete;
  ConcealmentWatch& operator=(const ConcealmentWatch&) = delete;

 private:
  static void Log(GstDebugCategory* category, GstDebugLevel level, const gchar* file,
                  const gchar* function, gint line, GObject* object, GstDebugMessage* message,
                  gpointer data);

  Graph& graph_;
  std::string path_;
};

}  // namespace gaussianpsf::cli
