// The kernel's two jobs. This file is compiled once for each instruction set.
#include "search.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {
namespace {

constexpr std::size_t kTargetsClaimedAtOnce = 64;
constexpr int kRoundsBetweenPolls = 1 << 10;

// Rounding errors such as cos(pi / 2) multiply up to subnormal floats, on which x86 is slow.
struct SubnormalsAreZero {
#ifdef __SSE2__
  const unsigned before = _mm_getcsr();
  SubnormalsAreZero() { _mm_setcsr(before | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON); }
  ~SubnormalsAreZero() { _mm_setcsr(before); }
#endif
};

// Whether single precision can tell this target's numbers apart finely enough.
bool fits_rough(const Problem& problem, const Batch& batch, const Task& task) {
  const std::size_t goals = problem.fine.goals.size();
  double largest = 0;
  for (std::size_t i = 0; i < problem.fine.joints.size(); ++i) {
    largest = std::max(largest, std::abs(task.q[i]));
  }
  for (std::size_t row = 0; row < 4 * goals; ++row) {
    largest = std::max(largest, std::abs(batch.targets[16 * goals * task.index + 4 * row + 3]));
  }
  return largest < problem.rough_range;
}

template <bool kOneGoal>
void search_with(const Problem& problem, Batch& batch, const Interrupted& interrupted) {
  Search<float, kOneGoal> rough(problem, problem.rough, batch);
  Search<double, kOneGoal> fine(problem, problem.fine, batch);
  // Tasks between the passes. The fine one waits until it can fill its lanes.
  Task waiting[2 * kLanes<Pack<float>>];
  std::size_t count = 0, next = 0;
  const auto hand_over = [&](const Task& task) { waiting[count++] = task; };

  for (std::size_t round = 1;; ++round) {
    while (next < batch.size && rough.room() && count < fine.room()) {
      if (next % kTargetsClaimedAtOnce == 0) next = batch.next.fetch_add(kTargetsClaimedAtOnce);
      if (next >= batch.size) break;
      const Task task{
          next, 0, 0, problem.max_iterations, false, batch.starts + next * batch.start_stride};
      fits_rough(problem, batch, task) ? rough.take(task) : hand_over(task);
      ++next;
    }
    if (count < fine.room() && rough.busy()) {
      rough.advance(hand_over);
    } else if (count || fine.busy()) {
      while (count && fine.room()) fine.take(waiting[--count]);
      fine.advance([](const Task&) {});
    } else if (next >= batch.size) {
      return;
    }
    if (round % kRoundsBetweenPolls == 0 && interrupted()) return;
  }
}

void search(const Problem& problem, Batch& batch, const Interrupted& interrupted) {
  [[maybe_unused]] const SubnormalsAreZero while_searching;
  const auto run = problem.fine.goals.size() == 1 ? search_with<true> : search_with<false>;
  run(problem, batch, interrupted);
}

void forward(const Tree<double>& tree, std::size_t size, const double* q, double* poses,
             double* jacobians) {
  using R = Pack<double>;
  const std::size_t joints = tree.joint_count, tips = tree.tips.size();
  Kinematics<double> kinematics(tree);
  const Scratch<R, kUsualJoints> point(joints);
  const Scratch<R, 6 * kUsualJoints> columns(6 * joints);
  for (std::size_t first = 0; first < size; first += kLanes<R>) {
    const int lanes = std::min<std::size_t>(kLanes<R>, size - first);
    for (int lane = 0; lane < lanes; ++lane) {
      for (R& value : point) value[lane] = *q++;
    }
    kinematics.forward(point.begin());
    for (std::size_t index = 0; index < tips; ++index) {
      const Frame<R> tip = kinematics.tip(index);
      if (jacobians) kinematics.jacobian(index, tip.origin, columns.begin(), 6);
      for (int lane = 0; lane < lanes; ++lane) {
        const std::size_t slot = (first + lane) * tips + index;
        if (poses) tip.write(lane, poses + 16 * slot);
        if (!jacobians) continue;
        double* entry = jacobians + 6 * joints * slot;
        for (int row = 0; row < 6; ++row) {
          for (std::size_t i = 0; i < joints; ++i) *entry++ = columns[6 * i + row][lane];
        }
      }
    }
  }
}

}  // namespace

const Engine engine = {search, forward};

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
