// Arithmetic on one SIMD register of numbers. No lane's result depends on another lane.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace ikcli::IKCLI_INSTRUCTION_SET {

constexpr int kLanes = IKCLI_LANES;
constexpr double kPi = 3.14159265358979323846;

using Real = double __attribute__((vector_size(kLanes * sizeof(double))));
using Mask = decltype(Real{} < Real{});

inline Real broadcast(double value) { return value - Real{}; }
inline Real min(Real a, Real b) { return a < b ? a : b; }
inline Real max(Real a, Real b) { return a > b ? a : b; }

inline Real sqrt(Real x) {
  for (int lane = 0; lane < kLanes; ++lane) x[lane] = std::sqrt(x[lane]);
  return x;
}

inline bool any(Mask mask) {
  auto bits = mask[0];
  for (int lane = 1; lane < kLanes; ++lane) bits |= mask[lane];
  return bits != 0;
}

// Adding this leaves no bits for a fraction, and puts the integer in the lowest ones.
constexpr double kRounder = 0x1.8p52;

inline Real round(Real x) { return (x + kRounder) - kRounder; }

// Coefficients from the highest power down.
template <std::size_t N>
inline Real polynomial(Real x, const double (&coefficients)[N]) {
  Real sum = broadcast(coefficients[0]);
  for (std::size_t i = 1; i < N; ++i) sum = sum * x + coefficients[i];
  return sum;
}

struct Turn {
  Real sin, cos;
};

// Taylor series within an eighth of a turn of a multiple of pi / 2: exact to rounding.
inline Turn sincos(Real angle) {
  constexpr double kSin[] = {-1 / 1307674368000., 1 / 6227020800., -1 / 39916800., 1 / 362880.,
                             -1 / 5040.,          1 / 120.,        -1 / 6.,        1};
  constexpr double kCos[] = {-1 / 87178291200., 1 / 479001600., -1 / 3628800., 1 / 40320.,
                             -1 / 720.,         1 / 24.,        -1 / 2.,       1};
  // pi / 2 in two parts, the first so short that its multiples are exact.
  constexpr double kQuarterHigh = 0x1.921fb5p0, kQuarterLow = 0x1.110b4611a6263p-26;

  const Real shifted = angle * (2 / kPi) + kRounder;
  const Real quarters = shifted - kRounder;
  const Real rest = angle - quarters * kQuarterHigh - quarters * kQuarterLow;
  const Real sin = rest * polynomial(rest * rest, kSin);
  const Real cos = polynomial(rest * rest, kCos);

  const Mask quadrant = reinterpret_cast<Mask>(shifted);
  const Mask odd = (quadrant & 1) != 0;
  const Turn swapped = {odd ? cos : sin, odd ? -sin : cos};
  const Mask opposite = (quadrant & 2) != 0;
  return {opposite ? -swapped.sin : swapped.sin, opposite ? -swapped.cos : swapped.cos};
}

// The angle in [0, pi] of a sine that is not negative and its cosine. Known angles are taken
// off until a short series for the arcsine is exact to rounding.
inline Real angle_of(Turn turn) {
  constexpr double kKnown[][3] = {{kPi / 2, 1, 0},
                                  {kPi / 4, 0.70710678118654752440, 0.70710678118654752440},
                                  {kPi / 8, 0.38268343236508977173, 0.92387953251128675613},
                                  {kPi / 16, 0.19509032201612826785, 0.98078528040323044913}};
  constexpr double kArcsine[] = {
      12155 / 1245184., 6435 / 557056., 143 / 10240., 231 / 13312., 63 / 2816.,
      35 / 1152.,       5 / 112.,       3 / 40.,      1 / 6.,       1};
  Real angle{};
  for (const auto& [known, sin, cos] : kKnown) {
    const Turn less = {turn.sin * cos - turn.cos * sin, turn.cos * cos + turn.sin * sin};
    const Mask fits = less.sin >= 0;
    turn = {fits ? less.sin : turn.sin, fits ? less.cos : turn.cos};
    angle = fits ? angle + known : angle;
  }
  return angle + turn.sin * polynomial(turn.sin * turn.sin, kArcsine);
}

}  // namespace ikcli::IKCLI_INSTRUCTION_SET
