"""Inverse kinematics against other numerical solvers. The protocol is in docs/benchmarks.md."""

import argparse
import tempfile
import warnings
from statistics import geometric_mean

from arms import CHAINS, TOLERANCE, Arm
from peers import PEERS
from timing import fastest, print_setup, print_table

import ikcli

PEER_PACKAGES = ("cartan-bindings", "roboticstoolbox-python", "optik-py", "pytracik", "ikpy", "pin")


def one_by_one(solve, targets):
    return lambda: [solve(target) for target in targets]


def measure(arm, batch_size, peer_size, rounds):
    """For each contender, its mean time for a pose in µs, and its verified share."""
    targets = arm.fk(arm.random_q(batch_size))
    chain = ikcli.load(arm.path).chain(arm.tip)

    def ours(poses, threads=1):
        return chain.ik(poses, None, TOLERANCE, TOLERANCE, threads).q

    contenders = {
        "batch": lambda: ours(targets),
        "two threads": lambda: ours(targets, 2),
        "call": one_by_one(ours, targets[:peer_size]),
    }
    for name, (prepare, share) in PEERS.items():
        convert, solve = prepare(arm)
        some = targets[: max(1, int(peer_size * share))]
        contenders[name] = one_by_one(solve, [*map(convert, some)])
    seconds, answers = fastest(contenders, rounds)
    found = chain.ik(targets, None, TOLERANCE, TOLERANCE)
    # Each attempt evaluates its start too, and double precision the answer.
    evaluations = (found.iterations + found.restarts + 2).mean()
    return {"evaluations": evaluations} | {
        name: (1e6 * seconds[name] / len(q), arm.verified(q, targets[: len(q)]).mean())
        for name, q in answers.items()
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chains", nargs="*", default=list(CHAINS))
    parser.add_argument("--batch", type=int, default=100_000, help="poses for ikcli's batch")
    parser.add_argument("--calls", type=int, default=1_000, help="poses solved one by one")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    warnings.simplefilter("ignore")  # the peers' remarks on the bare URDF files
    print_setup(*PEER_PACKAGES)
    with tempfile.TemporaryDirectory() as folder:
        results = {
            name: measure(Arm(name, folder), options.batch, options.calls, options.rounds)
            for name in options.chains
        }

    rows, ratios = [], []
    for name, result in results.items():
        peer = min(result[peer][0] for peer in PEERS)
        (batch, solved), (two, _), (call, _) = (
            result[key] for key in ("batch", "two threads", "call")
        )
        ratios.append((peer / batch, batch / two, peer / call))
        times = [f"{time:.3g}" for time in (peer, batch, 1e3 * batch / result["evaluations"], call)]
        rows.append([name, f"{solved:.3%}", *times, *(f"{each:.3g}×" for each in ratios[-1])])
    means = (f"{geometric_mean(column):.3g}×" for column in zip(*ratios, strict=True))
    header = [
        "chain",
        "solved",
        "fastest peer, µs",
        "batch, µs",
        "an iteration, ns",
        "one call, µs",
    ]
    print_table(
        [*header, "batch against peer", "two threads against one", "one call against peer"],
        [*rows, ["geometric mean", *[""] * 5, *means]],
    )
    print_table(
        ["µs (solved)", *PEERS],
        [
            [name, *(f"{result[peer][0]:,.0f} ({result[peer][1]:.1%})" for peer in PEERS)]
            for name, result in results.items()
        ],
    )


if __name__ == "__main__":
    main()
