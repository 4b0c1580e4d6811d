// Vectors and rotations, one in each lane. The counterpart of ikcli/spatial/.
#pragma once

#include "lanes.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {

struct Vector {
  Real x, y, z;
};

inline Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }

template <typename Factor>
inline Vector operator*(Vector v, Factor factor) {
  return {v.x * factor, v.y * factor, v.z * factor};
}

inline Real dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

inline Vector cross(Vector a, Vector b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline Vector select(Mask mask, Vector a, Vector b) {
  return {mask ? a.x : b.x, mask ? a.y : b.y, mask ? a.z : b.z};
}

inline void set_lane(Vector& v, int lane, double x, double y, double z) {
  v.x[lane] = x;
  v.y[lane] = y;
  v.z[lane] = z;
}

// A frame's axes and origin, in the base's frame.
struct Frame {
  Vector x, y, z, origin;

  Vector point(const std::array<double, 3>& local) const {
    return origin + x * local[0] + y * local[1] + z * local[2];
  }
};

// Turns a pair of axes about the third, from `first` toward `second`.
template <typename Factor>
inline void turn_axes(Vector& first, Vector& second, Factor sin, Factor cos) {
  const Vector turned = first * cos + second * sin;
  second = second * cos - first * sin;
  first = turned;
}

// The axis of a rotation by nearly pi, which lies in the symmetric part of a b^T.
inline Vector half_turn_axis(const Frame& a, const Frame& b, Real cosine, Vector axis_sine) {
  const auto column = [&](Real Vector::* i) {
    Vector sum = a.x * (b.x.*i) + a.y * (b.y.*i) + a.z * (b.z.*i) + b.x * (a.x.*i) +
                 b.y * (a.y.*i) + b.z * (a.z.*i);
    sum.*i -= 2 * cosine;
    return sum;
  };
  const Vector x = column(&Vector::x), y = column(&Vector::y), z = column(&Vector::z);
  const Vector axis = select(z.z > max(x.x, y.y), z, select(y.y > x.x, y, x));
  const Real scale = 1 / sqrt(dot(axis, axis));
  return axis * (dot(axis, axis_sine) < 0 ? -scale : scale);
}

// log(a b^T): the rotation vector that takes the axes of `b` to those of `a`.
inline Vector rotation_between(const Frame& a, const Frame& b) {
  constexpr double kNearHalfTurn = -0.9999;
  const Vector axis_sine = (cross(b.x, a.x) + cross(b.y, a.y) + cross(b.z, a.z)) * 0.5;
  const Real cosine = (dot(a.x, b.x) + dot(a.y, b.y) + dot(a.z, b.z) - 1) * 0.5;
  const Real sine = sqrt(dot(axis_sine, axis_sine));
  Vector axis = axis_sine * (1 / max(sine, broadcast(1e-300)));
  if (const Mask half_turn = cosine < kNearHalfTurn; any(half_turn)) {
    axis = select(half_turn, half_turn_axis(a, b, cosine, axis_sine), axis);
  }
  return axis * angle_of({sine, cosine});
}

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
