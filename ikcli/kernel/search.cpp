// Levenberg-Marquardt with limits and restarts: ikcli/solve/descent.py and search.py, with one
// target in each SIMD lane. A lane that finishes takes the next target at once.
#include <algorithm>
#include <limits>

#include "linear.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::size_t kTargetsClaimedAtOnce = 16;
constexpr int kRoundsBetweenPolls = 1 << 12;

// The turn of a periodic joint that lies nearest `centre`, then within the limits.
Real confine(const Joint& joint, Real value, Real centre) {
  constexpr double kTurn = 2 * kPi, kSlack = 1 - 1e-9;
  if (joint.periodic) value -= kTurn * round((value - centre) * (kSlack / kTurn));
  return min(max(value, broadcast(joint.lower)), broadcast(joint.upper));
}

class Lanes {
 public:
  Lanes(const Problem& problem, Batch& batch)
      : problem_(problem),
        search_(problem.search),
        batch_(batch),
        count_(problem.joints.size()),
        kinematics_(problem.chain),
        columns_(count_),
        q_(count_),
        centre_(count_),
        mobility_(count_),
        best_q_(count_) {
    for (int row = 0; row < 6; ++row) {
      squared_weights_[row] = search_.weights[row] * search_.weights[row];
      // A free row gets so much damping that it asks for no motion.
      row_damping_[row] = 1 / std::max(squared_weights_[row], 1e-100);
    }
    for (int lane = 0; lane < kLanes; ++lane) take_target(lane);
  }

  bool busy() const { return any(active_); }

  void advance() {
    evaluate();
    const Mask ended = judge();
    step();
    if (!any(ended)) return;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (ended[lane]) end_attempt(lane);
    }
  }

 private:
  void evaluate() {
    const Frame tip = kinematics_.forward(q_);
    residual_ = twist(tip.origin - target_.origin, rotation_between(tip, target_));
    kinematics_.jacobian(tip.origin, columns_);
  }

  // Keeps the best point so far, and returns the lanes whose attempt is over.
  Mask judge() {
    Real squared_error[2] = {};
    cost_ = Real{};
    for (int row = 0; row < 6; ++row) {
      if (search_.weights[row] == 0) residual_[row] = Real{};
      const Real square = residual_[row] * residual_[row];
      squared_error[row / 3] += square;
      cost_ += square * squared_weights_[row];
    }
    solved_ = (squared_error[0] <= search_.position_tolerance * search_.position_tolerance) &
              (squared_error[1] <= search_.orientation_tolerance * search_.orientation_tolerance);

    const Mask best = solved_ | (cost_ < best_cost_);
    best_cost_ = best ? cost_ : best_cost_;
    for (int i = 0; i < 2; ++i) best_error_[i] = best ? squared_error[i] : best_error_[i];
    for (std::size_t i = 0; i < count_; ++i) best_q_[i] = best ? q_[i] : best_q_[i];

    caution_ *=
        cost_ > last_cost_ ? broadcast(search_.caution_rise) : broadcast(search_.caution_fall);
    last_cost_ = cost_;
    const Mask gained = cost_ < gain_ * cost_at_last_gain_;
    cost_at_last_gain_ = gained ? cost_ : cost_at_last_gain_;
    stalls_ = gained ? Real{} : stalls_ + 1;

    const Mask ended = solved_ | (stalls_ >= patience_) | (steps_left_ <= 0);
    steps_left_ = ended ? steps_left_ : steps_left_ - 1;
    iterations_ = ended ? iterations_ : iterations_ + 1;
    return ended & active_;
  }

  // q -= M J^T (J M J^T + damping W^-2)^-1 r, which is the weighted step without weighting J.
  void step() {
    const Real scale = min(cost_, 2 * sqrt(cost_));
    const Real damping = (search_.damping + caution_) * scale + search_.least_damping;
    Symmetric normal{};
    Twist weighted;
    for (int row = 0; row < 6; ++row) {
      normal[row][row] = damping * row_damping_[row];
      weighted[row] = residual_[row] * squared_weights_[row];
    }
    for (std::size_t i = 0; i < count_; ++i) {
      const Joint& joint = problem_.joints[i];
      const Real slope = dot(columns_[i], weighted);
      const Mask held =
          ((q_[i] <= joint.lower) & (slope >= 0)) | ((q_[i] >= joint.upper) & (slope <= 0));
      mobility_[i] = held ? Real{} : broadcast(joint.scale * joint.scale);
      add_outer_product(normal, columns_[i], mobility_[i]);
    }
    const Twist pull = solve_in_place(normal, residual_);
    for (std::size_t i = 0; i < count_; ++i) {
      const Real moved = q_[i] - mobility_[i] * dot(columns_[i], pull);
      q_[i] = confine(problem_.joints[i], moved, centre_[i]);
    }
  }

  void end_attempt(int lane) {
    Progress& progress = progress_[lane];
    if (!solved_[lane] && progress.restarts + 1 < search_.paces.size()) {
      place(lane, &search_.restart_points[progress.restarts * count_]);
      begin_attempt(lane, search_.paces[++progress.restarts]);
      steps_left_[lane] = search_.max_iterations;
    } else if (!solved_[lane] && !progress.settling) {
      progress.settling = true;
      for (std::size_t i = 0; i < count_; ++i) q_[i][lane] = best_q_[i][lane];
      begin_attempt(lane, search_.settling);
    } else {
      give_answer(lane);
      take_target(lane);
    }
  }

  void place(int lane, const double* values) {
    for (std::size_t i = 0; i < count_; ++i) {
      q_[i][lane] = confine(problem_.joints[i], broadcast(values[i]), centre_[i])[lane];
    }
  }

  void begin_attempt(int lane, const Pace& pace) {
    gain_[lane] = pace.gain;
    patience_[lane] = pace.patience;
    caution_[lane] = pace.caution;
    cost_at_last_gain_[lane] = last_cost_[lane] = kInfinity;
  }

  void give_answer(int lane) {
    const std::size_t index = progress_[lane].index;
    for (std::size_t i = 0; i < count_; ++i) batch_.q[index * count_ + i] = best_q_[i][lane];
    for (int i = 0; i < 2; ++i) batch_.errors[2 * index + i] = std::sqrt(best_error_[i][lane]);
    batch_.solved[index] = solved_[lane];
    batch_.effort[2 * index] = iterations_[lane];
    batch_.effort[2 * index + 1] = progress_[lane].restarts;
  }

  void take_target(int lane) {
    if (next_ % kTargetsClaimedAtOnce == 0) next_ = batch_.next.fetch_add(kTargetsClaimedAtOnce);
    active_[lane] = next_ < batch_.size ? -1 : 0;
    if (!active_[lane]) return;
    const std::size_t index = next_++;
    progress_[lane] = {index, 0, false};
    aim(lane, batch_.targets + 16 * index);

    const double* start = batch_.starts + index * batch_.start_stride;
    for (std::size_t i = 0; i < count_; ++i) {
      const Joint& joint = problem_.joints[i];
      const double half_range = std::min(kPi, (joint.upper - joint.lower) / 2);
      centre_[i][lane] =
          std::min(std::max(start[i], joint.lower + half_range), joint.upper - half_range);
    }
    place(lane, start);
    begin_attempt(lane, search_.paces[0]);
    steps_left_[lane] = search_.max_iterations;
    iterations_[lane] = 0;
    best_cost_[lane] = kInfinity;
  }

  // Takes the tip's fixed rotation off the target once, instead of applying it at every step.
  void aim(int lane, const double* pose) {
    const double* tip = problem_.chain.tip_rotation.data();
    for (Vector* axis : {&target_.x, &target_.y, &target_.z}) {
      const auto entry = [&](const double* row) {
        return row[0] * tip[0] + row[1] * tip[1] + row[2] * tip[2];
      };
      set_lane(*axis, lane, entry(pose), entry(pose + 4), entry(pose + 8));
      tip += 3;
    }
    set_lane(target_.origin, lane, pose[3], pose[7], pose[11]);
  }

  struct Progress {
    std::size_t index, restarts;
    bool settling;
  };

  const Problem& problem_;
  const Search& search_;
  Batch& batch_;
  const std::size_t count_;
  std::size_t next_ = 0;
  double squared_weights_[6], row_damping_[6];

  Kinematics kinematics_;
  std::vector<Twist> columns_;
  std::vector<Real> q_, centre_, mobility_, best_q_;
  Frame target_{};
  Twist residual_{};
  Mask active_{}, solved_{};
  Real cost_{}, last_cost_{}, cost_at_last_gain_{}, best_cost_{}, best_error_[2]{};
  Real gain_{}, patience_{}, caution_{}, stalls_{}, steps_left_{}, iterations_{};
  Progress progress_[kLanes]{};
};

}  // namespace

void search(const Problem& problem, Batch& batch, const Interrupted& interrupted) {
  Lanes lanes(problem, batch);
  for (std::size_t round = 1; lanes.busy(); ++round) {
    lanes.advance();
    if (round % kRoundsBetweenPolls == 0 && interrupted()) return;
  }
}

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
