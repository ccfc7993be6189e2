"""Porteous and Tapadar's 28 cases against the time to draw their normals, and one case scaled up.

Each measurement has a process of its own, so that its peak memory is its own.
"""

import json
import os
import resource
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

import numpy as np
from timing import best_of

from bankcapital import economic_capital as ec

FIRMS = {"bank": (ec.MortgageBank(), 50_000), "annuity": (ec.AnnuityFirm(), 10_000)}
STATISTICS = "mean", "sd", "sharpe", "q1", "median", "q3"


def normals():
    generator, block = np.random.default_rng(1), np.empty(1_000_000)
    for _ in range(149):
        generator.standard_normal(out=block)


def all_cases(errors=False):
    for firm, paths in FIRMS.values():
        found = ec.study(firm, paths=paths, seed=1, standard_errors=errors)
        cases = [*(case.returns for case in found.cases.values()), *found.pillar1_returns.values()]
        numbers = [(r.estimate if errors else r.value)(name) for r in cases for name in STATISTICS]
        assert len(numbers) == 14 * 6


def one_case(name, times, runs=1):
    """The dearest kind: equities, with Tier 2."""
    firm, paths = FIRMS[name]
    for _ in range(runs):
        run = ec.simulate(firm, paths=times * paths, seed=1, allocations=["equity"])
        ec.assess(run["equity"], 0.5, standard_errors=False)
        del run


def measure(repeats, work, *arguments, **environment):
    """Best wall time, mean CPU time and peak GiB."""
    command = [sys.executable, __file__, json.dumps([repeats, work.__name__, arguments])]
    return json.loads(subprocess.check_output(command, env=os.environ | environment))


def report():
    yardstick, *_ = measure(5, normals)
    print(f"149 million normals on one thread: {yardstick:.2f} s")
    with TemporaryDirectory() as empty:
        cold = measure(1, all_cases, NUMBA_CACHE_DIR=empty)
    for label, (wall, cpu, peak) in {
        "28 cases": measure(3, all_cases),
        "28 cases, first ever run (compiling)": cold,
        "28 cases with standard errors": measure(2, all_cases, True),
    }.items():
        print(
            f"{label}: {wall:.2f} s, {wall / yardstick:.1f} times; {cpu:.1f} CPU s, {peak:.2f} GiB"
        )
    for name, (_, paths) in FIRMS.items():
        # Ten small runs in a row last as long as the large one, so they meet the same noise.
        usual = measure(2, one_case, name, 1, 10)[0] / 10
        large, _, peak = measure(2, one_case, name, 10)
        print(
            f"one {name} case: {usual:.2f} s at {paths:,} paths, {large:.2f} s at ten times that,"
            f" {large / usual:.1f} times; {peak:.2f} GiB"
        )


if len(sys.argv) == 1:
    report()
else:
    repeats, name, arguments = json.loads(sys.argv[1])
    start = time.process_time()
    wall, _ = best_of(repeats, lambda: globals()[name](*arguments))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gib = peak / (2**30 if sys.platform == "darwin" else 2**20)
    print(json.dumps([wall, (time.process_time() - start) / repeats, gib]))
