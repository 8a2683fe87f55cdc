// Looks for faces in views of a frame: the plain one, turned ones, and tiles of larger ones.
#pragma once

#include <vector>

#include "plugin/faces/network.h"
#include "plugin/faces/small_copy.h"

namespace gaussianpsf {

// Of the detector's properties.
inline constexpr double kDefaultThreshold = 0.5;
inline constexpr int kDefaultSize = 640;

class Finder {
 public:
  // For these pixels of frames in this format. No side of the plain view is longer than `size`.
  Finder(const Format& format, Rect picture, int size);

  [[nodiscard]] bool Suits(Rect picture, int size) const {
    return picture == picture_ && size == size_;
  }
  // It makes the plain view, in whose coordinates faces are.
  [[nodiscard]] const SmallCopy& plain() const { return plain_; }
  [[nodiscard]] int further_views() const { return static_cast<int>(views_.size()); }

  // These add to the faces, which may then need Suppress. They throw as SmallCopy and Network do.
  static void LookAtPlain(Network& network, const Bitmap& plain, double threshold,
                          std::vector<Face>& faces);
  void LookFurther(Network& network, GstBuffer* frame, const Bitmap& plain, int view,
                   double threshold, std::vector<Face>& faces) const;

 private:
  struct FurtherView {
    int quarters = 0;  // By which the plain one is turned; or else it is a tile.
    Rect part = {};
    int size = 0;
  };

  void AddTiles(double width, double height);
  void LookAtTile(Network& network, GstBuffer* frame, const FurtherView& tile, double threshold,
                  std::vector<Face>& faces) const;

  Format format_;
  Rect picture_;
  int size_;
  SmallCopy plain_;
  std::vector<FurtherView> views_ = {{1}, {2}, {3}};
};

}  // namespace gaussianpsf
