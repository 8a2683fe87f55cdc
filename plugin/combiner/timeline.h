// Which of a side stream's notes are in force for a frame. It knows no pad and no thread.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "plugin/combiner/note.h"
#include "plugin/combiner/outlook.h"

namespace gaussianpsf {

// What a side stream says of a frame.
struct Verdict {
  std::shared_ptr<const Note> note;  // Null if none is in force.
  const char* why_none = "it has not been sought yet";
  std::optional<gint64> begin = {};  // Of the last side buffer, in force or not.
  gint64 age = 0;                    // Since its end.
  std::vector<std::shared_ptr<const Note>> ahead = {};
};

class Timeline {
 public:
  // What the side stream brings. A null note is a buffer that could not be read.
  void Start(guint32 stream);
  void Add(std::shared_ptr<const Note> note, std::optional<Interval> time);
  void Skip(Interval gap) { silent_until_ = gap.end; }
  // At the end of a segment, and the start of another.
  void Pause() { ended_ = true; }
  void Resume();
  void End(bool may_be_still);
  void Flush();

  // The video's running time starts again.
  void Rewind();

  // Moves on to a frame, and returns whether nothing that is still to come could take the place of
  // its note. Unless `live`, that note does not depend on what has arrived since.
  bool Settle(const Outlook& outlook, bool live);
  // Whether all notes that begin up to its horizon have come.
  [[nodiscard]] bool Knows(const Outlook& outlook) const;
  // For the frame that it has moved to. A `max_age` of 0 is no limit.
  [[nodiscard]] Verdict InForce(const Outlook& outlook, gint64 max_age) const;

  // Whether it is far enough ahead of the frames that are held, and of the latest of their times.
  [[nodiscard]] bool Full(int frames, gint64 latest) const;
  [[nodiscard]] guint32 stream() const { return stream_; }
  [[nodiscard]] bool still() const { return still_; }

 private:
  // For timestamps that stand still.
  static constexpr std::size_t kMostNotes = 2048;

  struct Entry {
    std::shared_ptr<const Note> note;
    Interval time;
    bool timed;               // Otherwise it takes the time of the first frame that meets it.
    bool stale = false;       // It is known to be of an earlier view.
    bool opens = false;       // A stream or a segment.
    bool steps_back = false;  // It is earlier than the one before.

    [[nodiscard]] bool restarts() const { return opens || steps_back; }
  };

  void FollowVideo(const Outlook& outlook, bool live);
  void LeaveView(const VideoView& old, const VideoView& next, bool live);
  void Reach(Entry entry);
  [[nodiscard]] bool IsOfEarlierView(const Entry& entry, const Outlook& outlook) const;
  [[nodiscard]] bool IsOfNextView(const Entry& next, const Outlook& outlook) const;

  std::optional<Entry> current_;
  std::deque<Entry> coming_;
  std::optional<gint64> silent_until_;
  std::optional<gint64> last_frame_;
  std::optional<gint64> last_note_;
  // The video has had the times up to this twice, as when a selector switches or a clip starts
  // again. Notes of those are of the first round, until the side stream restarts too.
  std::optional<gint64> repeated_until_;
  std::optional<VideoView> view_;
  guint32 stream_ = GST_SEQNUM_INVALID;
  guint64 reached_for_ = 0;  // The serial of the frame.
  // While the stream has had a single buffer, its note; a flush may come before we know that it is
  // a still.
  std::shared_ptr<const Note> only_;
  int received_ = 0;  // Up to 2.
  bool ended_ = false;
  bool opening_ = false;
  bool still_ = false;
  bool rewound_ = false;  // And no note has been reached since.
};

}  // namespace gaussianpsf
