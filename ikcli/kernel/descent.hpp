// Levenberg-Marquardt with limits, one attempt in each lane: ikcli/solve/descent.py.
#pragma once

#include <limits>

#include "kinematics.hpp"
#include "linear.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {

template <typename T, bool kOneGoal>
class Descent {
 public:
  using R = Pack<T>;
  static constexpr T kInfinity = std::numeric_limits<T>::infinity();

  struct JointState {
    R q, start, best, mobility;
  };
  struct GoalState {
    Frame<R> target;
    R error[2], best_error[2];  // squared: of the position, and of the orientation
  };

  explicit Descent(const Pass<T>& pass)
      : joints(pass.joints.size()),
        goals(pass.goals.size()),
        pass_(pass),
        kinematics_(pass.tree),
        work_(joints.size() * (1 + rows()) + rows() + (kOneGoal ? 0 : system_size())) {}

  void begin(int lane, const Pace& pace) {
    gain_[lane] = pace.gain;
    patience_[lane] = pace.patience;
    caution_[lane] = pace.caution;
    cost_at_last_gain_[lane] = last_cost_[lane] = kInfinity;
  }

  // Takes each lane's point, keeps the best so far, and returns the lanes whose attempt is over.
  unsigned evaluate() {
    confine();
    kinematics_.forward(point());
    cost_ = R{};
    solved = ~Mask<R>{};
    for (int goal = 0; goal < rows() / 6; ++goal) measure(goal);

    const Mask<R> best = solved | (cost_ < best_cost);
    best_cost = best ? cost_ : best_cost;
    for (std::size_t i = 0; i < joints.size(); ++i) {
      joints[i].best = best ? point()[i] : joints[i].best;
    }
    for (GoalState& goal : goals) {
      for (int i = 0; i < 2; ++i) goal.best_error[i] = best ? goal.error[i] : goal.best_error[i];
    }

    caution_ *= cost_ > last_cost_ ? broadcast<R>(pass_.caution_rise) : pass_.caution_fall;
    last_cost_ = cost_;
    const Mask<R> gained = cost_ < gain_ * cost_at_last_gain_;
    cost_at_last_gain_ = gained ? cost_ : cost_at_last_gain_;
    stalls_ = gained ? R{} : stalls_ + 1;
    const Mask<R> ended = solved | (stalls_ >= patience_) | (steps_left <= 0);
    steps_left = ended ? steps_left : steps_left - 1;
    return bits(ended);
  }

  // q -= M J^T (J M J^T + damping W^-2)^-1 r, which is the weighted step without weighting J.
  void step() {
    const int size = rows(), entries = triangle(size);
    R fixed[triangle(6) + 2 * 6];
    R* const normal = kOneGoal ? fixed : residual() + size;
    R *const pull = normal + entries, *const weighted = pull + size;

    const R scale = min(cost_, 2 * sqrt(cost_));
    const R damping = (pass_.damping + caution_) * scale + pass_.least_damping;
#pragma GCC unroll 21
    for (int i = 0; i < entries; ++i) normal[i] = R{};
#pragma GCC unroll 6
    for (int row = 0; row < size; ++row) {
      // A free row gets so much damping that it asks for no motion.
      const T weight = pass_.goals[row / 6].weights[row % 6];
      normal[triangle(row) + row] = weight == 0 ? broadcast<R>(1e30) : damping * (1 / weight);
      pull[row] = residual()[row];
      weighted[row] = pull[row] * weight;
    }
    for (std::size_t i = 0; i < joints.size(); ++i) {
      const Joint<T>& joint = pass_.joints[i];
      const int first = kOneGoal ? 0 : joint.first_row, end = kOneGoal ? 6 : joint.end_row;
      const R q = point()[i], slope = dot(column(i), weighted, first, end);
      const Mask<R> held =
          ((q <= joint.lower) & (slope >= 0)) | ((q >= joint.upper) & (slope <= 0));
      joints[i].mobility = held ? R{} : broadcast<R>(joint.mobility);
      add_outer_product(normal, column(i), joints[i].mobility, first, end);
    }
    solve_in_place(normal, pull, rows());
    for (std::size_t i = 0; i < joints.size(); ++i) {
      joints[i].q = point()[i] - joints[i].mobility * dot(column(i), pull, 0, rows());
    }
  }

  R cost() const { return cost_; }

  Scratch<JointState, kUsualJoints> joints;
  Scratch<GoalState, 1> goals;
  Mask<R> solved{};
  R best_cost{}, steps_left{};

 private:
  int rows() const { return kOneGoal ? 6 : 6 * goals.size(); }
  int system_size() const { return triangle(rows()) + 2 * rows(); }
  R* point() { return work_.begin(); }
  R* column(std::size_t joint) { return point() + joints.size() + joint * rows(); }
  R* residual() { return column(joints.size()); }

  // Each periodic joint onto the turn nearest its start, then all within their limits.
  void confine() {
    constexpr T kPerTurn = (1 - 8 * std::numeric_limits<T>::epsilon() - 1e-9) / (2 * kPi);
    for (std::size_t i = 0; i < joints.size(); ++i) {
      const Joint<T>& joint = pass_.joints[i];
      const R centre = clamp(joints[i].start, joint.least_centre, joint.most_centre);
      const R q = joints[i].q - joint.turn * round((joints[i].q - centre) * kPerTurn);
      point()[i] = clamp(q, joint.lower, joint.upper);
    }
  }

  static R clamp(R value, T lower, T upper) {
    return min(max(value, broadcast<R>(lower)), broadcast<R>(upper));
  }

  // One goal's rows of the residual and the Jacobian, and its share of the cost.
  void measure(int index) {
    const Goal<T>& goal = pass_.goals[index];
    GoalState& state = goals[index];
    const Frame<R> tip = kinematics_.tip(index);
    R* const rows_of_goal = residual() + 6 * index;
    kinematics_.jacobian(index, tip.origin, column(0) + 6 * index, rows());
    (tip.origin - state.target.origin).store(rows_of_goal);
    if (!goal.pointing) rotation_between(tip, state.target).store(rows_of_goal + 3);
    const R angle = goal.pointing ? point_axis(index, tip) : R{};

    R error[2] = {};
#pragma GCC unroll 6
    for (int row = 0; row < 6; ++row) {
      if (goal.weights[row] == 0) rows_of_goal[row] = R{};
      const R square = rows_of_goal[row] * rows_of_goal[row];
      error[row / 3] += square;
      cost_ += square * goal.weights[row];
    }
    state.error[0] = error[0], state.error[1] = goal.pointing ? angle * angle : error[1];
    solved &= (state.error[0] <= pass_.position_tolerance * pass_.position_tolerance) &
              (state.error[1] <= pass_.orientation_tolerance * pass_.orientation_tolerance);
  }

  // Makes the angular rows those of the chord between two directions, and returns their angle.
  R point_axis(int index, const Frame<R>& tip) {
    const Vector<R> axis = tip.direction(pass_.goals[index].axis);
    const Vector<R> wanted = goals[index].target.direction(pass_.goals[index].axis);
    (axis - wanted).store(residual() + 6 * index + 3);
    for (std::size_t i = 0; i < joints.size(); ++i) {
      R* spin = column(i) + 6 * index + 3;
      cross(Vector<R>::at(spin), axis).store(spin);
    }
    const Vector<R> across = cross(axis, wanted);
    return angle_of<R>({sqrt(dot(across, across)), dot(axis, wanted)});
  }

  const Pass<T>& pass_;
  Kinematics<T> kinematics_;
  Scratch<R, 7 * kUsualJoints + 6>
      work_;  // the point, J by columns, r and, for several goals, the system
  R cost_{}, last_cost_{}, cost_at_last_gain_{}, gain_{}, patience_{}, caution_{}, stalls_{};
};

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
