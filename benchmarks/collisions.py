"""`ikcli ik --avoid-collisions` on Panda poses that are known to have a free solution."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import IKCLI, fastest, print_setup, print_table

import ikcli

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.collisions import PANDA_SRDF, ROOM, ROOM_SHAPES, PandaOracle
from support.public import PANDA

POSES = 500


def measure(folder, in_a_room):
    oracle, arm = PandaOracle(ROOM_SHAPES * in_a_room), ikcli.load(PANDA).chain("panda_hand")
    targets = arm.fk(oracle.free_configurations(POSES))
    (folder / "room.yaml").write_text(ROOM)
    words = [IKCLI, "ik", PANDA, "--link=panda_hand", "--avoid-collisions", "--srdf", PANDA_SRDF]
    words += ["--json", *["--obstacles", folder / "room.yaml"] * in_a_room]
    contenders = {}
    for count in (1, POSES):
        np.save(path := folder / f"{count}.npy", targets[:count])
        contenders[count] = partial(subprocess.run, [*words, path], capture_output=True)
    seconds, done = fastest(contenders, 5)
    results = json.loads(done[POSES].stdout)["results"]
    q = [[*each["q"].values()] for each in results if each["status"] == "solved"]
    return [
        "three obstacles" if in_a_room else "itself",
        sum(map(oracle.collides, arm.ik(targets).q)),
        f"{len(q) / POSES:.1%}",
        sum(map(oracle.collides, q)),
        f"{1e3 * (seconds[POSES] - seconds[1]) / (POSES - 1):.2f}",
        f"{seconds[1]:.2f}",
    ]


if __name__ == "__main__":
    print_setup("python-fcl", "trimesh", "pin")
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(Path(folder), in_a_room) for in_a_room in (False, True)]
    header = ["avoiding", "collide without", "solved", "collide", "ms for each pose", "s to start"]
    print_table(header, rows)
