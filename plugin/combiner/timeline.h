// Which of a side stream's notes is in force for a frame. It knows no pad and no thread.
#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "plugin/combiner/note.h"
#include "plugin/running_time.h"

namespace gaussianpsf {

class Timeline {
 public:
  // What the side stream brings. A null note is a buffer that could not be read.
  void Start();
  void Add(std::shared_ptr<const Note> note, std::optional<Interval> time);
  void Skip(Interval gap) { silent_until_ = gap.end; }
  // At the end of a segment, and the start of another.
  void Pause() { ended_ = true; }
  void Resume() { ended_ = still_; }
  void End();
  void Flush();

  // The video's running time starts again.
  void Rewind();

  // Moves on to a frame, and returns whether nothing that is still to come could matter to it.
  // Unless `live`, the note that settles a frame does not depend on what has arrived since.
  bool Settle(Interval frame, bool live);
  // For that frame; null if there is none. A `max_age` of 0 is no limit.
  [[nodiscard]] std::shared_ptr<const Note> InForce(Interval frame, gint64 max_age) const;

  [[nodiscard]] bool full() const { return coming_.size() >= 8; }
  [[nodiscard]] bool still() const { return still_; }

 private:
  struct Entry {
    std::shared_ptr<const Note> note;
    Interval time;
    bool timed;  // Otherwise it takes the time of the first frame that meets it.
  };

  std::optional<Entry> current_;
  std::deque<Entry> coming_;
  std::optional<gint64> silent_until_;
  std::optional<gint64> last_frame_;
  // While the stream has had a single buffer, its note; a flush may come before we know that it is
  // a still.
  std::shared_ptr<const Note> only_;
  int received_ = 0;  // Up to 2.
  bool ended_ = false;
  bool still_ = false;
};

}  // namespace gaussianpsf
