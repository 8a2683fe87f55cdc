// When an input buffer may go downstream as it is.
//
// GstBaseTransform's own passthrough is never used. Entering it gives up the output pool, and
// getting another takes a query that waits for every queue downstream to drain.
#pragma once

#include <gst/video/video.h>

namespace gaussianpsf {

// `idle` says that the settings change no pixel.
class Passthrough {
 public:
  // Notes downstream's answer to our allocation query.
  void Learn(GstQuery* answered);
  // Amends our answer to upstream's.
  void Offer(GstQuery* query, bool idle);

  [[nodiscard]] bool Allows(const GstVideoInfo& info, GstBuffer* buffer) const;
  // Whether to ask upstream for buffers that are allowed. Says so once, until the next offer.
  bool ShouldRenegotiate();

 private:
  // What the reader of a buffer copes with, and needs.
  struct Terms {
    bool video_meta = false;
    bool crop_meta = false;
    guint held_buffers = 0;

    bool operator==(const Terms&) const = default;
  };

  [[nodiscard]] Terms ToOffer(bool idle) const;

  Terms downstream_;
  Terms offered_;
  bool renegotiating_ = false;
};

}  // namespace gaussianpsf
