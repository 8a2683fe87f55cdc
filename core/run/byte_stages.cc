// The stages that begin and end a blur of 8-bit codes.
#include <algorithm>
#include <array>

#include "core/run/edges.h"
#include "core/run/rows.h"

namespace gaussianpsf {
namespace {

// Reads rows of bytes where they lie, but for the blocks whose reach goes beyond them.
class ByteReader {
 public:
  // `columns` are at least a block of bytes, and `count` rows are read at once.
  ByteReader(const Site& site, Rows& in, Span columns, int reach, int block, int count)
      : in_(in), count_(count) {
    const int pixel = in.pixel_bytes();
    const int bytes = columns.size() * pixel;
    const int whole = bytes / block * block;
    const Span inside{(in.columns().begin + reach - columns.begin) * pixel,
                      (in.columns().end - reach - columns.begin) * pixel};
    const int begin = std::clamp(CeilDiv(inside.begin, block) * block, 0, whole);
    const int end = std::clamp(FloorDiv(inside.end, block) * block, begin, whole);
    const Span last{whole < bytes ? bytes - block : bytes, bytes};

    // The middle comes first, which gives the patches' stores time to land.
    int parts = 0;
    if (begin < end) parts_[parts++] = {{begin, end}, false, in.Offset(columns.begin) + begin};
    std::ptrdiff_t patch_bytes = 0;
    const auto patch = [&](Span first, Span second) -> Edges::Strip {
      if (first.empty() && second.empty()) return {};
      const Span pixels = Blocks(Hull(first, second), pixel);
      const Edges::Strip strip{
          {columns.begin + pixels.begin - reach, columns.begin + pixels.end + reach}, patch_bytes};
      for (const Span part : {first, second}) {
        if (part.empty()) continue;
        parts_[parts++] = {part, true,
                           patch_bytes + part.begin + std::ptrdiff_t{reach - pixels.begin} * pixel};
      }
      patch_bytes += WholeCacheLines(std::ptrdiff_t{strip.columns.size()} * pixel);
      return strip;
    };
    edges_ = Edges(site, Sample::kByte, pixel, in.columns(),
                   {patch({0, begin}, {}), patch({end, whole}, last)});
    rows_ = {nullptr,
             {site.arena.Take(patch_bytes * count), patch_bytes},
             std::span(parts_).first(parts),
             pixel,
             std::max(count, 2) * in.stride()};
    for (int row = 0; row < count; ++row) edges_.Blacken(site, 0, rows_.patches.At(row));
  }

  const ByteRows& Read(int first_row) {
    rows_.rows = in_.Window({first_row, first_row + count_});
    edges_.Fill({rows_.rows, rows_.rows + count_}, rows_.patches);
    return rows_;
  }

 private:
  Rows& in_;
  int count_;
  std::array<ByteRows::Part, 4> parts_ = {};
  Edges edges_;
  ByteRows rows_ = {};
};

// The columns in which two kernels meet lie end to end, and slide along as the rows go down: each
// one's new rows take the place of its neighbour's oldest. So no row is ever moved. A kernel that
// does both axes has the rows in registers anyway, and keeps its columns in place.
class NarrowStage final : public Stage {
 public:
  NarrowStage(const Site& site, const Task& task)
      : taps_(task.step.narrow),
        kernels_(site.kernels.narrow(taps_, task.out, site.plan.ties_to_even)),
        reader_(site, task.in, task.area.x, taps_.radius_x, site.kernels.vector_bytes, kNarrowRows),
        rows_{{},
              task.area.x.size() * task.step.interleave,
              site.plan.layer.packing,
              kNarrowRows * site.plane.out.stride},
        slot_bytes_(std::ptrdiff_t{site.kernels.vector_bytes} * SizeOf(Sample::kFixed)),
        column_bytes_(slot_bytes_ *
                      (slides() ? 2 * taps_.radius_y() + kNarrowRows : KeptRows(taps_.radius_y()))),
        slide_(slides() ? std::min(task.area.y.size(), kLongestSlide) : 0),
        memory_(site.arena.Take(column_bytes_ * CeilDiv(rows_.count, site.kernels.vector_bytes) +
                                slot_bytes_ * slide_)),
        unwanted_(site.arena.Take(std::ptrdiff_t{rows_.count} * SizeOf(task.out))),
        first_(task.area.y.begin - taps_.radius_y()),
        next_(first_) {}

  void Make(Span rows, Destination out) override {
    for (int y = rows.begin; y < rows.end; y += kNarrowRows) {
      for (int j = 0; j < kNarrowRows; ++j) {
        rows_.out[j] = y + j < rows.end ? out.rows[y + j - rows.begin] : unwanted_;
      }
      MakeRows({y - taps_.radius_y(), y + kNarrowRows + taps_.radius_y()});
    }
  }

 private:
  // In rows. After that, the columns start again where they began.
  static constexpr int kLongestSlide = 1200;

  [[nodiscard]] bool slides() const { return kernels_.both == nullptr; }

  void MakeRows(Span window) {
    const int last = window.end - kNarrowRows;
    const bool goes_on = slides() ? window.begin - first_ <= slide_ : next_ == last;
    if (!goes_on) next_ = first_ = window.begin;
    for (int row = std::max(next_, window.begin); row < last; row += kNarrowRows) Across(row);
    next_ = window.end;
    if (!slides()) return kernels_.both(taps_, reader_.Read(last), memory_, rows_);
    Across(last);
    kernels_.down(taps_, Slot(window.begin), rows_);
  }

  void Across(int row) { kernels_.across(taps_, reader_.Read(row), {Slot(row), column_bytes_}); }

  [[nodiscard]] std::byte* Slot(int row) const { return memory_ + slot_bytes_ * (row - first_); }

  const NarrowTaps& taps_;
  NarrowKernels kernels_;
  ByteReader reader_;
  NarrowRows rows_;
  std::ptrdiff_t slot_bytes_;
  std::ptrdiff_t column_bytes_;
  int slide_;
  std::byte* memory_;
  std::byte* unwanted_;  // For rows below the area.
  int first_;            // The row of the first column's first slot.
  int next_;             // To be read.
};

class HalvingStage final : public RowStage<HalvingStage> {
 public:
  HalvingStage(const Site& site, const Task& task)
      : spline_(task.step.filter.phases.front()),
        kernel_(site.kernels.halving(spline_, task.step.interleave)),
        reader_(site, task.in, {2 * task.area.x.begin, 2 * task.area.x.end}, -spline_.first,
                std::max(site.kernels.vector_bytes, 2 * task.step.interleave), 1) {}

  void MakeRow(int y, Lines out) { kernel_(spline_, reader_.Read(y), out.data); }

 private:
  const Taps& spline_;
  HalvingKernel kernel_;
  ByteReader reader_;
};

class DoublingStage final : public RowStage<DoublingStage> {
 public:
  DoublingStage(const Site& site, const Task& task)
      : in_(task.in),
        lines_(task.step.lines),
        offset_(in_.Offset(task.area.x.begin / 2)),
        row_{&task.step.filter.phases.front(),
             nullptr,
             task.area.x.size() / 2 * task.step.interleave,
             task.step.interleave,
             site.plan.layer.packing,
             2 * site.plane.out.stride},
        kernel_(site.kernels.doubling(*row_.even, task.out)) {}

  void MakeRow(int y, Lines out) {
    row_.in = in_.Row(y) + offset_;
    for (int line = 0; line < lines_; ++line) {
      if (line > 0) row_.in += in_.line_bytes();
      kernel_(row_, out.At(line));
    }
  }

 private:
  Rows& in_;
  int lines_;
  std::ptrdiff_t offset_;
  Doubling row_;
  DoublingKernel kernel_;
};

}  // namespace

Stage& NewNarrow(const Site& site, const Task& task) {
  return site.arena.New<NarrowStage>(site, task);
}

Stage& NewHalving(const Site& site, const Task& task) {
  return site.arena.New<HalvingStage>(site, task);
}

Stage& NewDoubling(const Site& site, const Task& task) {
  return site.arena.New<DoublingStage>(site, task);
}

}  // namespace gaussianpsf
