"""Batches other than the protocol's: against EAIK, Pinocchio, Pink and ikpy, and out of reach."""

import os
import tempfile
import warnings
from functools import partial

import numpy as np
import pink
import pinocchio as pin
from arms import CHAINS, ROBOTS, TOLERANCE, Arm, close
from eaik.IK_URDF import UrdfRobot
from ik import one_by_one
from peers import ikpy
from timing import fastest, print_setup, print_table

import ikcli

BATCH = 100_000
LIMBS = ("arm_left_7_link", "arm_right_7_link", "left_sole_link", "right_sole_link")


def solver(arm):
    chain = ikcli.load(arm.path).chain(arm.tip)
    return lambda targets: chain.ik(targets, None, TOLERANCE, TOLERANCE, 1)


def row(work, ours, theirs, remark=lambda *_: ""):
    """Each side is a function, and the number of items that it handles."""
    seconds, results = fastest({"ours": ours[0], "theirs": theirs[0]}, 5)
    mine, other = 1e6 * seconds["ours"] / ours[1], 1e6 * seconds["theirs"] / theirs[1]
    return [
        work,
        f"{mine:.3g}",
        f"{other:,.2f}",
        f"{other / mine:,.3g}×",
        remark(*results.values()),
    ]


def against_eaik(arm):
    q, robot, solve = arm.random_q(BATCH), UrdfRobot(arm.path), solver(arm)
    targets, theirs = arm.fk(q), [robot.fwdKin(each) for each in q[:20_000]]
    ours = partial(solve, targets), BATCH
    # Its batch call is the faster of its two, and also has no Python loop.
    yield row("UR5, against EAIK", ours, (partial(robot.IK_batched, theirs, 1), len(theirs)))


def against_pinocchio(arm):
    chain, q = ikcli.load(arm.path).chain(arm.tip), arm.random_q(BATCH)
    model, data, frame, some = arm.model, arm.data, arm.frame, list(q[:20_000])

    def jacobian(each):
        return pin.computeFrameJacobian(model, data, each, frame, pin.LOCAL_WORLD_ALIGNED)

    yield row(
        f"{arm.name} FK, against Pinocchio",
        (partial(chain.fk, q), BATCH),
        (partial(arm.fk, some), len(some)),
    )
    ours = partial(chain.jacobian, q), BATCH
    yield row(
        f"{arm.name} Jacobian, against Pinocchio", ours, (one_by_one(jacobian, some), len(some))
    )


def against_pink():
    path = ROBOTS / CHAINS["talos_arm"][0]
    model, talos = pin.buildModelFromUrdf(path), ikcli.load(path)
    data, lower, upper = model.createData(), model.lowerPositionLimit, model.upperPositionLimit
    names, frames = list(model.names[1:]), [model.getFrameId(link) for link in LIMBS]
    tasks = [pink.FrameTask(link, 1.0, 0.3, lm_damping=0.05) for link in LIMBS]

    def limbs(q):
        pin.framesForwardKinematics(model, data, q)
        return np.array([data.oMf[frame].homogeneous for frame in frames])

    def with_pink(target):
        configuration = pink.Configuration(model, data, (lower + upper) / 2)
        for task, pose in zip(tasks, target, strict=True):
            task.set_target(pin.SE3(pose))
        limits = [model.configuration_limit]  # no speed limits, so that it takes whole steps
        for _ in range(50):
            if close(limbs(configuration.q), target).all():
                break
            velocity = pink.solve_ik(
                configuration, tasks, 1.0, "daqp", 1e-9, limits, safety_break=False
            )
            configuration.integrate_inplace(velocity, 1.0)
        return configuration.q

    def remark(found, theirs):
        q = np.zeros((len(targets), model.nq))
        q[:, [names.index(name) for name in found.joint_names]] = found.q
        shares = (
            np.mean([close(limbs(a), b).all() for a, b in zip(each, targets, strict=False)])
            for each in (q, theirs)
        )
        return "solved: {:.1%}, and {:.0%} by Pink".format(*shares)

    targets = np.array(
        [*map(limbs, np.random.default_rng(0).uniform(lower, upper, (2000, model.nq)))]
    )
    goals = dict(zip(LIMBS, targets.swapaxes(0, 1), strict=True))
    ours = partial(talos.ik, goals, None, TOLERANCE, TOLERANCE, 1), len(targets)
    yield row(
        "four limbs of Talos, against Pink", ours, (one_by_one(with_pink, targets[:50]), 50), remark
    )


def without_the_kernel(arm):
    targets, (convert, solve) = arm.fk(arm.random_q(5000)), ikpy(arm)
    os.environ["IKCLI_BACKEND"] = "numpy"
    theirs = one_by_one(solve, [*map(convert, targets[:30])]), 30

    def remark(found, _):
        return f"solved: {arm.verified(found.q, targets).mean():.1%}"

    yield row(
        f"{arm.name} in NumPy, against ikpy",
        (partial(solver(arm), targets), len(targets)),
        theirs,
        remark,
    )
    del os.environ["IKCLI_BACKEND"]


def out_of_reach(arm):
    """Every other position is moved away from the base: far out, or to half as far again."""
    reachable, solve = arm.fk(arm.random_q(BATCH // 5)), solver(arm)
    radii = np.linalg.norm(reachable[:, :3, 3], axis=1, keepdims=True)
    far, near = reachable.copy(), reachable.copy()
    far[::2, :3, 3] *= np.linspace(1.2, 2.0, len(far[::2]))[:, None] * radii.max() / radii[::2]
    near[::2, :3, 3] *= 1.5
    batches = {"reachable": reachable, "far": far, "near": near}
    seconds, found = fastest({name: partial(solve, each) for name, each in batches.items()}, 3)
    kept = all(arm.verified(each.q[1::2], reachable[1::2]).all() for each in found.values())
    cells = (
        f"{seconds[name] / seconds['reachable']:.2g}× ({1 - found[name].solved.mean():.0%})"
        for name in ("far", "near")
    )
    return [arm.name, *cells, "none" if kept else "some"]


def main():
    warnings.simplefilter("ignore")
    print_setup("eaik", "pin", "pin-pink", "ikpy")
    with tempfile.TemporaryDirectory() as folder:
        arms = [Arm(name, folder) for name in CHAINS]
        rows = [*against_eaik(arms[0])]
        rows += [each for arm in arms[:2] for each in against_pinocchio(arm)]
        rows += against_pink()
        rows += [each for arm in arms[:2] for each in without_the_kernel(arm)]
        print_table(["work", "ikcli, µs", "peer, µs", "ratio", ""], rows)
        print_table(
            ["chain", "far out", "half as far again", "poses lost"], map(out_of_reach, arms)
        )


if __name__ == "__main__":
    main()
