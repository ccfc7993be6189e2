"""A million paths of each credit simulation, and a million losses read, each in a new process."""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from timing import best_of

from bankcapital import credit_reserves, equalisation, readers

MILLION = 1_000_000


def solvency(_):
    credit_reserves.simulate_solvency(credit_reserves.SolvencyModel(), paths=MILLION, seed=1)


def top_ups(_):
    scheme = equalisation.Scheme()
    equalisation.top_up_cost(scheme, equalisation.simulate(scheme, paths=MILLION, seed=1))


CASES = {"solvency": solvency, "equalisation": top_ups, "file": readers.read_losses}

if len(sys.argv) > 1:
    name, file = sys.argv[1:]
    seconds, _ = best_of(2, lambda: CASES[name](file) and None)
    per_mib = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mib
    print(f"{name}: {seconds:.1f} s, {peak:.0f} MiB")
else:
    with TemporaryDirectory() as folder:
        file = Path(folder, "losses.csv")
        np.savetxt(file, np.random.default_rng(1).lognormal(8, 2, MILLION), "%.2f")
        for name in CASES:
            subprocess.run([sys.executable, __file__, name, file], check=True)
