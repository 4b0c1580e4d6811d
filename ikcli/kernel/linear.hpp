// The 6 x 6 system of a Levenberg-Marquardt step.
#pragma once

#include "kinematics.hpp"

namespace ikcli::IKCLI_INSTRUCTION_SET {

// Only the lower triangle is used.
using Symmetric = std::array<Twist, 6>;

inline Real dot(const Twist& a, const Twist& b) {
  return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

inline void add_outer_product(Symmetric& matrix, const Twist& column, Real weight) {
#pragma GCC unroll 6
  for (int i = 0; i < 6; ++i) {
    const Real weighted = column[i] * weight;
#pragma GCC unroll 6
    for (int j = 0; j <= i; ++j) matrix[i][j] += weighted * column[j];
  }
}

// Solves a positive definite system by L D L^T, overwriting `matrix` with L.
inline Twist solve_in_place(Symmetric& matrix, Twist x) {
  Twist reciprocal;
#pragma GCC unroll 6
  for (int k = 0; k < 6; ++k) {
    reciprocal[k] = 1 / matrix[k][k];
#pragma GCC unroll 6
    for (int i = 5; i > k; --i) {
      const Real factor = matrix[i][k] * reciprocal[k];
#pragma GCC unroll 6
      for (int j = k + 1; j <= i; ++j) matrix[i][j] -= factor * matrix[j][k];
      matrix[i][k] = factor;
      x[i] -= factor * x[k];
    }
  }
#pragma GCC unroll 6
  for (int k = 5; k >= 0; --k) {
    x[k] *= reciprocal[k];
#pragma GCC unroll 6
    for (int i = 5; i > k; --i) x[k] -= matrix[i][k] * x[i];
  }
  return x;
}

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
