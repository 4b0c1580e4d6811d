// What the kernel is given and what it returns. ikcli/solve/compiled.py fills these in.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace ikcli {

// From the previous body's frame: move by `position`, tilt about y, then turn about z and slide
// along it, each by a linear function of one joint's value.
struct Body {
  int joint;
  std::array<double, 3> position;
  double tilt_cos, tilt_sin;
  double turn_rate, turn_offset;
  double slide_rate, slide_offset;
};

struct Chain {
  double base_turn;  // about z, before the first body
  std::vector<Body> bodies;
  std::array<double, 3> tip_position;
  std::array<double, 9> tip_rotation;  // row by row
};

struct Joint {
  double lower, upper;
  double scale;   // the change of value that counts as a step of 1
  bool periodic;  // a whole turn changes nothing
};

// An attempt ends after `patience` steps in a row that leave more than `gain` of the cost.
struct Pace {
  double gain;
  double patience;
  double caution;  // adaptive damping, as a share of the cost
};

struct Search {
  std::array<double, 6> weights;  // of the residual's rows; zero frees a row
  double position_tolerance, orientation_tolerance;
  double damping, least_damping;  // Levenberg-Marquardt's: damping * cost + least_damping
  double caution_rise, caution_fall;
  int max_iterations;                  // of one attempt
  std::vector<Pace> paces;             // one for the caller's start, then one for each restart
  std::vector<double> restart_points;  // a row of joint values for each restart
  Pace settling;
};

struct Problem {
  Chain chain;
  std::vector<Joint> joints;
  Search search;
};

// Targets and answers, shared by the threads that work on them.
struct Batch {
  std::size_t size;
  const double* targets;  // size x 4 x 4
  const double* starts;
  std::size_t start_stride;  // zero where all targets share one start
  double* q;
  bool* solved;
  double* errors;        // size x (position, orientation)
  std::int64_t* effort;  // size x (iterations, restarts)
  std::atomic<std::size_t> next{0};
};

// Asked now and then whether to stop early.
using Interrupted = std::function<bool()>;

// Takes targets from `batch` until none is left.
using Worker = void(const Problem& problem, Batch& batch, const Interrupted& interrupted);

namespace baseline {
Worker search;
}
namespace avx2 {
Worker search;
}

}  // namespace ikcli
