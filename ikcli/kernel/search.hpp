// Restarts and settling: ikcli/solve/search.py, with one target in each lane.
//
// The search runs twice. In single precision it has twice the lanes, and finds which attempt
// succeeds. In double precision it goes on from there, and alone gives the verdict.
#pragma once

#include <algorithm>

#include "descent.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {

// A target, and how far its search has come.
struct Task {
  std::size_t index;
  std::size_t restarts;
  std::int64_t iterations;  // counts an attempt's whole budget until the attempt ends
  int steps_left;           // of this attempt
  bool settling;
  const double* q;  // where to go on from
};

inline bool out_of_reach(const Problem& problem, const double* poses) {
  return std::any_of(problem.reaches.begin(), problem.reaches.end(), [&](const Reach& reach) {
    double squared = 0;
    for (int i = 0; i < 3; ++i) {
      const double* row = poses + 16 * reach.goal + 4 * i;
      const double offset = row[0] * reach.point[0] + row[1] * reach.point[1] +
                            row[2] * reach.point[2] + row[3] - reach.centre[i];
      squared += offset * offset;
    }
    return std::sqrt(squared) > reach.outer || std::sqrt(squared) < reach.inner;
  });
}

template <typename T, bool kOneGoal>
class Search {
  using R = Pack<T>;
  static constexpr bool kRough = kSingle<R>;

 public:
  Search(const Problem& problem, const Pass<T>& pass, Batch& batch)
      : problem_(problem), batch_(batch), descent_(pass), joints_(pass.joints.size()) {}

  bool busy() const { return active_ != 0; }
  std::size_t room() const { return kLanes<R> - __builtin_popcount(active_); }

  void take(const Task& task) {
    const int lane = __builtin_ctz(~active_);
    active_ |= 1u << lane;
    tasks_[lane] = task;
    const double *pose = poses(task), *start = start_of(task);
    for (auto& goal : descent_.goals) goal.target.read(lane, pose), pose += 16;
    for (std::size_t i = 0; i < joints_; ++i) descent_.joints[i].start[lane] = start[i];
    descent_.best_cost[lane] = descent_.kInfinity;
    begin(lane, task.q, task.steps_left);
  }

  // One iteration of every lane. The rough pass gives `done` each task that it is through with.
  template <typename Done>
  void advance(Done done) {
    const unsigned ended = descent_.evaluate() & active_;
    if (ended != active_) descent_.step();
    for (unsigned rest = ended; rest; rest &= rest - 1) {
      const int lane = __builtin_ctz(rest);
      if (goes_on(lane)) continue;
      active_ &= ~(1u << lane);
      write_answer(lane);
      done(tasks_[lane]);
    }
  }

 private:
  const double* poses(const Task& task) const {
    return batch_.targets + 16 * descent_.goals.size() * task.index;
  }
  const double* start_of(const Task& task) const {
    return batch_.starts + task.index * batch_.start_stride;
  }

  void begin(int lane, const double* q, int steps) {
    Task& task = tasks_[lane];
    for (std::size_t i = 0; i < joints_; ++i) descent_.joints[i].q[lane] = q[i];
    descent_.begin(lane, task.settling ? problem_.settling : problem_.paces[task.restarts]);
    descent_.steps_left[lane] = steps;
    task.iterations += steps;
  }

  // At the end of an attempt: begins the next, if there is one.
  bool goes_on(int lane) {
    Task& task = tasks_[lane];
    task.steps_left = descent_.steps_left[lane];
    task.iterations -= task.steps_left;
    if (descent_.solved[lane] || task.settling) return false;
    if (kRough && descent_.best_cost[lane] < problem_.near_cost) return false;

    if (!gives_up(lane)) {
      begin(lane, &problem_.restart_points[joints_ * task.restarts++], problem_.max_iterations);
      return true;
    }
    task.settling = true;
    if (kRough) return false;
    write_answer(lane);
    begin(lane, task.q, task.steps_left);
    return true;
  }

  bool gives_up(int lane) const {
    const Task& task = tasks_[lane];
    return task.restarts + 1 == problem_.paces.size() ||
           (task.restarts == problem_.hopeless_restarts && out_of_reach(problem_, poses(task))) ||
           (task.restarts == problem_.distant_restarts &&
            descent_.best_cost[lane] > problem_.distant_cost);
  }

  void write_answer(int lane) {
    Task& task = tasks_[lane];
    const double* start = start_of(task);
    double* const q = batch_.q + task.index * joints_;
    for (std::size_t i = 0; i < joints_; ++i) {
      const T best = descent_.joints[i].best[lane];
      q[i] = kRough && best == T(start[i]) ? start[i] : best;  // a joint that stayed, stays exactly
    }
    task.q = q;
    if (kRough) return;
    double* errors = batch_.errors + 2 * descent_.goals.size() * task.index;
    for (const auto& goal : descent_.goals) {
      for (const R& squared : goal.best_error) *errors++ = std::sqrt(squared[lane]);
    }
    batch_.solved[task.index] = descent_.solved[lane];
    batch_.effort[2 * task.index] = task.iterations;
    batch_.effort[2 * task.index + 1] = task.restarts;
  }

  const Problem& problem_;
  Batch& batch_;
  Descent<T, kOneGoal> descent_;
  const std::size_t joints_;
  unsigned active_ = 0;
  Task tasks_[kLanes<R>];
};

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
