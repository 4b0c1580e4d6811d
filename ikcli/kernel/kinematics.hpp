// Forward kinematics and the Jacobian of one chain. The counterpart of ikcli/kinematics/.
#pragma once

#include <vector>

#include "problem.hpp"
#include "spatial.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {

// Linear, then angular.
using Twist = std::array<Real, 6>;

inline Twist twist(Vector linear, Vector angular) {
  return {linear.x, linear.y, linear.z, angular.x, angular.y, angular.z};
}

class Kinematics {
 public:
  explicit Kinematics(const Chain& chain)
      : chain_(chain), base_(sincos(broadcast(chain.base_turn))), axes_(chain.bodies.size()) {}

  // The tip's position, with the axes of the last body.
  Frame forward(const std::vector<Real>& q) {
    // A loop of their own lets the processor overlap these independent series.
    for (std::size_t j = 0; j < axes_.size(); ++j) {
      const Body& body = chain_.bodies[j];
      axes_[j].turn = sincos(q[body.joint] * body.turn_rate + body.turn_offset);
    }
    const Real zero{}, one = broadcast(1);
    Frame frame = {
        {base_.cos, base_.sin, zero}, {-base_.sin, base_.cos, zero}, {zero, zero, one}, {}};
    for (std::size_t j = 0; j < axes_.size(); ++j) {
      const Body& body = chain_.bodies[j];
      frame.origin = frame.point(body.position);
      turn_axes(frame.z, frame.x, body.tilt_sin, body.tilt_cos);
      turn_axes(frame.x, frame.y, axes_[j].turn.sin, axes_[j].turn.cos);
      if (body.slide_rate != 0 || body.slide_offset != 0) {
        frame.origin =
            frame.origin + frame.z * (q[body.joint] * body.slide_rate + body.slide_offset);
      }
      axes_[j].direction = frame.z;
      axes_[j].point = frame.origin;
    }
    frame.origin = frame.point(chain_.tip_position);
    return frame;
  }

  // The aligned Jacobian at the last call of `forward`, a column for each joint.
  void jacobian(Vector tip, std::vector<Twist>& columns) const {
    for (Twist& column : columns) column = {};
    for (std::size_t j = 0; j < axes_.size(); ++j) {
      const Body& body = chain_.bodies[j];
      const Vector spin = axes_[j].direction * body.turn_rate;
      const Vector slide = axes_[j].direction * body.slide_rate;
      const Twist motion = twist(cross(spin, tip - axes_[j].point) + slide, spin);
      for (int row = 0; row < 6; ++row) columns[body.joint][row] += motion[row];
    }
  }

 private:
  struct Axis {
    Turn turn;
    Vector direction, point;
  };

  const Chain& chain_;
  Turn base_;
  std::vector<Axis> axes_;
};

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
