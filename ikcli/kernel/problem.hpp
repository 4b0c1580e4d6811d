// What the kernel is given and what it returns. ikcli/kernel/tree.py and ikcli/solve/compiled.py
// fill these in, in single and in double precision.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace ikcli {

// From its parent's frame: move by `position`, tilt about y, then turn about z and slide along it,
// each by a linear function of one joint's value.
template <typename T>
struct Body {
  int joint;
  int parent;     // -1 for the base
  bool branches;  // it does not follow on from the last body, and first swings about z
  bool kept;      // a tip or a later branch needs its frame
  T swing_cos, swing_sin;
  std::array<T, 3> position;
  T tilt_cos, tilt_sin;
  T turn_rate, turn_offset;
  T slide_rate, slide_offset;
};

template <typename T>
struct Tip {
  int body;
  std::array<T, 3> position;
  std::array<std::array<T, 3>, 3> axes;
};

template <typename T>
struct Tree {
  int joint_count;
  std::vector<Body<T>> bodies;
  std::vector<Tip<T>> tips;
};

template <typename T>
struct Joint {
  T lower, upper;
  T least_centre, most_centre;  // of the one turn that a periodic joint keeps to
  T mobility;                   // the square of the change that counts as a step of 1
  T turn;                       // 2 pi if a whole turn changes nothing, and otherwise 0
  int first_row, end_row;       // of the residual that it moves
};

template <typename T>
struct Goal {
  std::array<T, 6> weights;  // of the residual's rows, squared; zero frees a row
  bool pointing;             // only `axis` of the tip has to match
  std::array<T, 3> axis;
};

// A point of a tip, which can never leave the shell about `centre`.
struct Reach {
  int goal;
  std::array<double, 3> point, centre;
  double inner, outer;
};

// An attempt ends after `patience` steps in a row that leave more than `gain` of the cost.
struct Pace {
  double gain;
  double patience;
  double caution;  // adaptive damping, as a share of the cost
};

// One precision's view of the problem.
template <typename T>
struct Pass {
  Tree<T> tree;
  std::vector<Joint<T>> joints;
  std::vector<Goal<T>> goals;
  T position_tolerance, orientation_tolerance;
  T damping, least_damping;  // Levenberg-Marquardt's: damping * cost + least_damping
  T caution_rise, caution_fall;
};

struct Problem {
  Pass<float> rough;
  Pass<double> fine;
  double rough_range;       // the largest start or position that the rough pass takes
  double near_cost;         // below which the rough pass hands an attempt over, even if it stalls
  int max_iterations;       // of one attempt
  std::vector<Pace> paces;  // one for the caller's start, then one for each restart
  std::vector<double> restart_points;  // a row of joint values for each restart
  Pace settling;
  std::vector<Reach> reaches;
  std::size_t hopeless_restarts;  // for a target that one of `reaches` rules out
  std::size_t distant_restarts;   // for a target whose cost is by then still above `distant_cost`
  double distant_cost;
};

// Targets and answers, shared by the threads that work on them.
struct Batch {
  std::size_t size;
  const double* targets;  // size x goals x 4 x 4
  const double* starts;
  std::size_t start_stride;  // zero where all targets share one start
  double* q;
  bool* solved;
  double* errors;        // size x goals x (position, orientation)
  std::int64_t* effort;  // size x (iterations, restarts)
  std::atomic<std::size_t> next{0};
};

// Asked now and then whether to stop early.
using Interrupted = std::function<bool()>;

// The kernel's work, compiled for one instruction set.
struct Engine {
  // Takes targets from `batch` until none is left.
  void (*search)(const Problem& problem, Batch& batch, const Interrupted& interrupted);
  // `poses` (size x tips x 4 x 4) or `jacobians` (size x tips x 6 x joints) may be null.
  void (*forward)(const Tree<double>& tree, std::size_t size, const double* q, double* poses,
                  double* jacobians);
};

namespace baseline {
extern const Engine engine;
}
namespace avx2 {
extern const Engine engine;
}
namespace avx512 {
extern const Engine engine;
}

}  // namespace ikcli
