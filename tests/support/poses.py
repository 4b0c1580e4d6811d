"""Sampling and comparing poses, with SciPy's rotations."""

import numpy as np
from scipy.spatial.transform import Rotation


def random_q(chain, count, seed=0):
    """Uniform within the limits; within ±π where they are endless."""
    endless = ~(chain.upper - chain.lower < 1e3)
    lower, upper = np.where(endless, -np.pi, chain.lower), np.where(endless, np.pi, chain.upper)
    return lower + (upper - lower) * np.random.default_rng(seed).random((count, len(lower)))


def pose(xyz=(0, 0, 0), rpy=(0, 0, 0)):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("xyz", rpy).as_matrix()
    matrix[:3, 3] = xyz
    return matrix


def distance(a, b):
    return np.linalg.norm(a[..., :3, 3] - b[..., :3, 3], axis=-1)


def angle(a, b):
    return Rotation.from_matrix(a[..., :3, :3] @ np.swapaxes(b[..., :3, :3], -1, -2)).magnitude()


def assert_solves(chain, q, targets, tolerance=1e-6):
    assert (q >= chain.lower).all()
    assert (q <= chain.upper).all()
    assert np.max(distance(chain.fk(q), targets)) <= tolerance
    assert np.max(angle(chain.fk(q), targets)) <= tolerance


def central_differences(chain, q, step=1e-6):
    columns = []
    for nudge in np.eye(len(q)) * step:
        ahead, behind = chain.fk(q + nudge), chain.fk(q - nudge)
        turn = Rotation.from_matrix(ahead[:3, :3] @ behind[:3, :3].T).as_rotvec()
        columns.append(np.concatenate([ahead[:3, 3] - behind[:3, 3], turn]) / (2 * step))
    return np.reshape(columns, (-1, 6)).T
