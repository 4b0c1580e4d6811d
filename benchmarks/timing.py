"""Timing on a noisy machine, and printing the result as a Markdown table."""

import math
import platform
import sys
import time
from importlib.metadata import version
from pathlib import Path

IKCLI = Path(sys.executable).with_name("ikcli")


def fastest(contenders, rounds):
    """Each function's least time in seconds, and its last result.

    The contenders take turns, so that a slow spell of the machine falls on all of them.
    """
    seconds, results = dict.fromkeys(contenders, math.inf), {}
    for _ in range(rounds):
        for name, function in contenders.items():
            began = time.perf_counter()
            results[name] = function()
            seconds[name] = min(seconds[name], time.perf_counter() - began)
    return seconds, results


def print_table(header, rows):
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def print_setup(*packages):
    from ikcli.kernel import backend

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    versions = ", ".join(f"{name} {version(name)}" for name in ("ikcli", "numpy", *packages))
    print(f"{next(names, platform.machine())}; {backend().description}")
    print(f"Python {platform.python_version()}, {versions}\n")
