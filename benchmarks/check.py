"""`ikcli check` on a folder against loading it with urchin, and on ever longer chains."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

from timing import IKCLI, fastest, print_setup, print_table

LOAD_WITH_URCHIN = """
import contextlib, pathlib, sys, urchin
for path in pathlib.Path(sys.argv[1]).rglob("*.urdf"):
    with contextlib.suppress(Exception):
        urchin.URDF.load(str(path), lazy_load_meshes=True)
"""
INERTIAL = (
    '<inertial><mass value="1"/>'
    '<inertia ixx="0.01" ixy="0" ixz="0" iyy="0.01" iyz="0" izz="0.01"/></inertial>'
)


def chain(links):
    parts = [f'<link name="l{i}">{INERTIAL}</link>' for i in range(links)] + [
        f'<joint name="j{i}" type="continuous"><origin xyz="0 0 0.1" rpy="0.1 0 0"/>'
        f'<parent link="l{i - 1}"/><child link="l{i}"/></joint>'
        for i in range(1, links)
    ]
    return "\n".join(['<robot name="chain">', *parts, "</robot>"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    corpus = parser.parse_args().folder
    print_setup("urchin")
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "ikcli check, the folder": [IKCLI, "check", corpus, "--json"],
            "urchin, loading it": [sys.executable, "-c", LOAD_WITH_URCHIN, corpus],
        }
        for links in (5_000, 10_000, 20_000):
            path = Path(folder, f"{links}.urdf")
            path.write_text(chain(links))
            commands[f"ikcli check, {links:,} links"] = [IKCLI, "check", path]
        run = partial(subprocess.run, capture_output=True)
        seconds, done = fastest({name: partial(run, words) for name, words in commands.items()}, 3)
    print_table(["process", "s"], [[name, f"{time:.2f}"] for name, time in seconds.items()])

    results = json.loads(done["ikcli check, the folder"].stdout)["results"]
    found = [
        Counter((each["severity"], each["rule"]) for each in file["findings"]) for file in results
    ]
    rows = [
        [f"`{key[1]}`", key[0], f"{count:,}", sum(key in file for file in found)]
        for key, count in sorted(sum(found, Counter()).items())
    ]
    print_table(["rule", "severity", "findings", "files"], rows)


if __name__ == "__main__":
    main()
