// The stage that gives each layer of packed 4:2:2 to a chain of its own, and joins the results.
#include <array>

#include "core/run/chain.h"
#include "core/run/rows.h"

namespace gaussianpsf {
namespace {

class BranchesStage final : public RowStage<BranchesStage> {
 public:
  BranchesStage(const Site& site, const Task& task)
      : merge_(site.kernels.merge), count_(site.plane.width) {
    const std::vector<ChainPlan>& plans = site.plan.branches;
    for (const int byte : {0, 1}) {
      auto& plane = site.arena.New<Plane>(site.plane);
      plane.width /= plans[byte].layer.subsampling_x;
      branches_[byte] = NewBranch({plans[byte], site.kernels, plane, site.arena}, task.in,
                                  {{0, plane.width}, task.area.y});
    }
    leader_ = branches_[1].first_read < branches_[0].first_read ? 1 : 0;
  }

  void MakeRow(int y, Lines out) {
    ConstLinePointers rows = {};
    for (const int byte : {leader_, 1 - leader_}) {
      Rows& branch = *branches_[byte].rows;
      rows[byte] = branch.Row(y) + branch.Offset(0);
    }
    merge_(rows, out.data, 2, SizeOf(Sample::kFixed), count_);
  }

 private:
  decltype(RowKernels::merge) merge_;
  int count_;
  std::array<BranchRows, 2> branches_ = {};
  // The one that starts the higher goes first, since a ring that is read upward starts again.
  int leader_ = 0;
};

}  // namespace

Stage& NewBranches(const Site& site, const Task& task) {
  return site.arena.New<BranchesStage>(site, task);
}

}  // namespace gaussianpsf
