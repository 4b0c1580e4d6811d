"""Joint compliance control: τ = ĝ(q) + K e + D ė + I ∫e, with diagonal gains."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats

DEFAULT_BANDWIDTH = 10.0  # rad/s
# The largest integral gain, in units of K ω, at which a critically damped joint does not oscillate.
INTEGRAL_SHARE = 4.0 / 27.0


class Gains(NamedTuple):
    kp: Floats  # K
    kd: Floats  # D
    ki: Floats  # I

    def completed(self, inertia: Floats, damping: Floats, bandwidth: float) -> Gains:
        """With each NaN replaced by a gain for joints of this inertia and viscous damping.

        Taken alone, a joint then has one pole at −bandwidth, and its other no slower.
        """
        kp = np.where(np.isnan(self.kp), bandwidth * (bandwidth * inertia + damping), self.kp)
        rate = (np.sqrt(damping**2 + 4.0 * inertia * kp) - damping) / (2.0 * inertia)
        kd = np.where(np.isnan(self.kd), 2.0 * rate * inertia, self.kd)
        return Gains(kp, kd, np.where(np.isnan(self.ki), INTEGRAL_SHARE * rate * kp, self.ki))

    def demand(self, error: Floats, velocity: Floats, integral: Floats) -> Floats:
        return self.kp * error - self.kd * velocity + self.ki * integral

    def integrand(self, error: Floats, shortfall: Floats) -> Floats:
        """The error, less what a saturated drive could not act on, so that it does not wind up."""
        return error - shortfall / np.where(self.kp > 0.0, self.kp, np.inf)
