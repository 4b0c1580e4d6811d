"""Other numerical solvers, each set up at its best.

A peer takes an arm and returns two functions: one converts a 4×4 target beforehand, and the
other, which is timed, solves a converted target.
"""

import numpy as np
import pinocchio as pin
from arms import TOLERANCE


def cartan(arm):
    import cartan

    chain = cartan.load_urdf(arm.path).chain
    # It measures position error as part of a twist, so it needs a little margin to pass.
    config = cartan.IkConfig(
        position_tol=0.9 * TOLERANCE,
        orientation_tol=0.9 * TOLERANCE,
        max_total_work_units=20_000,
        max_total_iterations=20_000,
    )
    return (
        cartan.SE3.from_matrix,
        lambda pose: cartan.solve_ik_speed(chain, pose, arm.start, config).q,
    )


def robotics_toolbox(arm):
    import roboticstoolbox

    ets = roboticstoolbox.Robot.URDF(arm.path).ets(start=arm.base, end=arm.tip)
    return np.asfortranarray, lambda pose: ets.ik_LM(pose, q0=arm.start, k=0.1, tol=4e-11).q


def optik(arm):
    import optik

    robot = optik.Robot.from_urdf_file(arm.path, arm.base, arm.tip)
    robot.set_parallelism(1)
    config, start = optik.SolverConfig(tol_f=2e-11, max_time=0.01), arm.start.tolist()
    return np.ndarray.tolist, lambda pose: (robot.ik(config, pose, start) or [None])[0]


def trac_ik(arm):
    import pytracik
    from trac_ik import TracIK

    # Its epsilon bounds each component, not the norm. It always runs two threads.
    solver = TracIK(arm.base, arm.tip, arm.path, epsilon=TOLERANCE / 3**0.5)._ik_solver

    def convert(pose):
        return pin.SE3ToXYZQUAT(pin.SE3(pose)).tolist()

    return convert, lambda pose: pytracik.ik(solver, arm.start, *pose)[1:]


def ikpy(arm):
    from ikpy.chain import Chain

    links = Chain.from_urdf_file(arm.path, base_elements=[arm.base]).links
    moving = np.array([getattr(link, "joint_type", "fixed") != "fixed" for link in links])
    chain, start = Chain(links, moving), np.zeros(len(links))
    start[moving] = arm.start

    def solve(pose):
        return chain.inverse_kinematics_frame(pose, start, orientation_mode="all")[moving]

    return np.array, solve


# Each with the share of the targets that it is timed on, so that slow ones finish.
PEERS = {
    "cartan": (cartan, 1.0),
    "Robotics Toolbox": (robotics_toolbox, 1.0),
    "OptIK": (optik, 0.25),
    "TRAC-IK": (trac_ik, 0.25),
    "ikpy": (ikpy, 0.02),
}
