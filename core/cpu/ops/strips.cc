#include "core/cpu/ops/strips.h"

#include <cstring>
#include <utility>

namespace gaussianpsf {
namespace {

// Each row meets the borders at other columns, so there are no Edges to work out in advance.
class ShearStage final : public RowStage<ShearStage> {
 public:
  ShearStage(const TileSetup& tile, const Task& task)
      : tile_(tile), columns_(task.area.x), lines_(task.out.lines), pixel_(task.out.pixel_bytes()) {
    const std::ptrdiff_t line_bytes = OddCacheLines(pixel_ * columns_.size() + kCacheLine);
    if (tile.coder) decoded_ = {tile.arena.Take(line_bytes * lines_), line_bytes};
  }

  void MakeRow(int row, Lines out) {
    const Borders borders = tile_.context.borders;
    const auto [x, y] = tile_.context.shear.Origin(row);
    const int source = RunAt(borders.y, y, tile_.plane.height).source;
    if (source == Run::kBlank) return Blacken(columns_.size(), out);
    ForEachRun(borders.x, {x + columns_.begin, x + columns_.end}, tile_.plane.width, [&](Run run) {
      run.source == Run::kBlank ? Blacken(run.length, out) : Copy(source, run, out);
      out.data += run.length * pixel_;
    });
  }

 private:
  void Blacken(int pixels, Lines out) const {
    if (!tile_.coder) return FillBlack(tile_.context.layer, out, {{0, pixels}, {0, 1}});
    for (int line = 0; line < lines_; ++line) std::memset(out.At(line), 0, pixels * pixel_);
  }

  void Copy(int y, Run run, Lines out) const {
    const Span sources = run.sources();
    View<const std::byte> in{tile_.plane.in.At(y, tile_.context.layer.Bytes(sources.begin))};
    if (tile_.coder) {
      tile_.coder->Decode(y, sources, decoded_);
      in = {decoded_.data, decoded_.stride};
    }
    for (int line = 0; line < lines_; ++line) {
      const std::byte* from = in.At(line, (run.source - sources.begin) * pixel_);
      const std::ptrdiff_t piece = run.step == 1 ? run.length * pixel_ : pixel_;
      for (std::ptrdiff_t done = 0; done < run.length * pixel_; done += piece) {
        std::memcpy(out.At(line, done), from + run.step * done, piece);
      }
    }
  }

  TileSetup tile_;
  Span columns_;
  int lines_;
  std::ptrdiff_t pixel_;
  Lines decoded_;
};

// No row is whole before the last strip, so it keeps the whole area.
class UnshearStage final : public RowStage<UnshearStage> {
 public:
  UnshearStage(const TileSetup& tile, const Task& task)
      : in_(task.in()),
        shear_(tile.context.shear),
        area_(task.area),
        lines_(task.out.lines),
        line_bytes_(std::ptrdiff_t{in_.pixel_bytes()} * area_.x.size()),
        kept_(tile.arena.Take(line_bytes_ * lines_ * area_.y.size())) {}

  void MakeRow(int y, Lines out) {
    if (!std::exchange(gathered_, true)) Gather();
    for (int line = 0; line < lines_; ++line) std::memcpy(out.At(line), Kept(y, line), line_bytes_);
  }

 private:
  [[nodiscard]] std::byte* Kept(int y, int line) const {
    return kept_ + line_bytes_ * ((y - area_.y.begin) * lines_ + line);
  }

  void Gather() const {
    const Span strips = shear_.Strips(area_);
    const std::ptrdiff_t pixel = in_.pixel_bytes();
    for (int strip = strips.begin; strip < strips.end; ++strip) {
      for (int y = area_.y.begin; y < area_.y.end; ++y) {
        const int row = strip * Shear::kStripRows + y;
        const int x = shear_.Origin(row).x;
        const Span columns = Intersect({x, x + shear_.width}, area_.x);
        for (int line = 0; line < lines_ && !columns.empty(); ++line) {
          std::memcpy(Kept(y, line) + pixel * (columns.begin - area_.x.begin),
                      in_.Row(row) + in_.Offset(columns.begin - x, line), pixel * columns.size());
        }
      }
    }
  }

  Rows& in_;
  Shear shear_;
  Rect area_;
  int lines_;
  std::ptrdiff_t line_bytes_;
  std::byte* kept_;
  bool gathered_ = false;
};

struct ToStrips final : SimpleOperation<ShearStage> {
  ToStrips() : SimpleOperation(Traits()) {}

  // It finds its own way in the picture.
  [[nodiscard]] Rect Needs(Rect area, const Shear& shear) const override {
    return shear.used() ? Rect() : area;
  }
};

struct FromStrips final : SimpleOperation<UnshearStage> {
  FromStrips() : SimpleOperation(Traits()) {}

  [[nodiscard]] Rect Needs(Rect area, const Shear& shear) const override {
    if (!shear.used()) return area;
    const Span strips = shear.Strips(area);
    return {{0, shear.width},
            {strips.begin * Shear::kStripRows + area.y.begin,
             (strips.end - 1) * Shear::kStripRows + area.y.end}};
  }
};

}  // namespace

OperationPtr NewShear() { return std::make_shared<ToStrips>(); }
OperationPtr NewUnshear() { return std::make_shared<FromStrips>(); }

}  // namespace gaussianpsf
