#include "plugin/faces/finder.h"

#include <algorithm>
#include <cmath>

#include "plugin/video/aspect.h"

namespace gaussianpsf {
namespace {

// A tile takes about the time of a plain view of 16:9. A face that is larger than their overlap is
// large enough for the view a third as large.
constexpr double kTileWidth = 704;
constexpr double kTileHeight = 416;
constexpr double kTileOverlap = 64;
constexpr double kZoomStep = 3;

// Small faces score low, and a small false alarm costs little. So below this size in the view, the
// least score is in proportion to the size, down to this share of the threshold.
constexpr double kLargeSide = 96;
constexpr double kSmallShare = 0.3;
// Few faces are turned, so those views must be surer, by this share of the way to 1.
constexpr double kTurnedMargin = 1.0 / 3;

std::vector<Face> FacesIn(Network& network, const Bitmap& view, double threshold, double margin) {
  std::vector<Face> faces = network.Find(view, kSmallShare * threshold);
  std::erase_if(faces, [&](const Face& face) {
    const double side = std::sqrt(face.box.width * face.box.height);
    const double least = threshold * std::clamp(side / kLargeSide, kSmallShare, 1.0);
    return face.score < std::lerp(least, 1, margin);
  });
  Suppress(faces);
  return faces;
}

// Overlapping stretches of `whole`, which is `length` long in the view. They begin at even pixels,
// as chroma does.
std::vector<Span> Stretches(Span whole, double length, double most) {
  const int count =
      std::max(1, static_cast<int>(std::ceil((length - kTileOverlap) / (most - kTileOverlap))));
  const double size = (length + (count - 1) * kTileOverlap) / count * whole.size() / length;
  std::vector<Span> stretches;
  for (int i = 0; i < count; ++i) {
    const double from = i * (whole.size() - size) / std::max(1, count - 1);
    stretches.push_back(
        {whole.begin + 2 * static_cast<int>(from / 2),
         std::min(whole.end, whole.begin + static_cast<int>(std::ceil(from + size)))});
  }
  return stretches;
}

// Whether a box comes near an edge of its tile beyond which the picture goes on.
bool IsCut(double begin, double size, int length, Span part, Span whole) {
  const double near = size / 8;
  return (begin < near && part.begin > whole.begin) ||
         (begin + size > length - near && part.end < whole.end);
}

}  // namespace

Finder::Finder(const Format& format, Rect picture, int size)
    : format_(format), picture_(picture), size_(size), plain_(format, picture, size) {
  double height = picture.y.size();
  double width = height * DisplayAspect(format.info, picture);
  // A view that is hardly larger than the plain one shows nothing new.
  for (double gain = 1.1; std::max(width, height) > gain * size; gain = 1.4) {
    AddTiles(width, height);
    width /= kZoomStep;
    height /= kZoomStep;
  }
}

void Finder::AddTiles(double width, double height) {
  for (const Span down : Stretches(picture_.y, height, width < height ? kTileWidth : kTileHeight)) {
    for (const Span across :
         Stretches(picture_.x, width, width < height ? kTileHeight : kTileWidth)) {
      const double size = std::max(across.size() * width / picture_.x.size(),
                                   down.size() * height / picture_.y.size());
      views_.push_back({.part = {across, down}, .size = static_cast<int>(std::ceil(size))});
    }
  }
}

void Finder::LookAtPlain(Network& network, const Bitmap& plain, double threshold,
                         std::vector<Face>& faces) {
  std::ranges::copy(FacesIn(network, plain, threshold, 0), std::back_inserter(faces));
}

void Finder::LookFurther(Network& network, GstBuffer* frame, const Bitmap& plain, int view,
                         double threshold, std::vector<Face>& faces) const {
  const int quarters = views_.at(view).quarters;
  if (quarters == 0) return LookAtTile(network, frame, views_[view], threshold, faces);
  Bitmap turned = TurnedLeft(plain);
  for (int i = 1; i < quarters; ++i) turned = TurnedLeft(turned);
  for (const Face& face : FacesIn(network, turned, threshold, kTurnedMargin)) {
    Box box = face.box;
    for (int left = quarters; left > 0; --left) {
      const int height = left % 2 == 1 ? plain.width : plain.height;
      box = {height - box.y - box.height, box.x, box.height, box.width};
    }
    faces.push_back({.box = box, .score = face.score, .further = true, .turned = true});
  }
}

void Finder::LookAtTile(Network& network, GstBuffer* frame, const FurtherView& tile,
                        double threshold, std::vector<Face>& faces) const {
  const Bitmap view = SmallCopy(format_, tile.part, tile.size).Make(frame);
  const Box part = Box::Of(tile.part)
                       .Moved(-picture_.x.begin, -picture_.y.begin)
                       .Scaled(1.0 * plain_.width() / picture_.x.size(),
                               1.0 * plain_.height() / picture_.y.size());
  for (const Face& face : FacesIn(network, view, threshold, 0)) {
    const Box& box = face.box;
    const bool cut = IsCut(box.x, box.width, view.width, tile.part.x, picture_.x) ||
                     IsCut(box.y, box.height, view.height, tile.part.y, picture_.y);
    faces.push_back(
        {box.Scaled(part.width / view.width, part.height / view.height).Moved(part.x, part.y),
         face.score, true, cut});
  }
}

}  // namespace gaussianpsf
