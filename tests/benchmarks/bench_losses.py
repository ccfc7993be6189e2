"""The 99% and 99.9% points of the default portfolio, beside aggregate and gemact.

The reference inverts the Laplace transform, and so shares no grid or code with any of the three.
The peers' grids end just above the answer, which a user would first have to find. That search is
left out of their times, and is part of ours.
"""

import runpy
from functools import partial

import numpy as np
from timing import HERE, ask_peer, best_of

from bankcapital.losses import CompoundLoss, ExactDistribution

references = runpy.run_path(str(HERE.parent / "losses/references.py"))
SHAPE, TOP = 2.921, 3.7e8
# aggregate rounds each loss to the grid, so only a fine step keeps the mean. Its default rescales
# the severity when the grid cuts it short, which biases the tail.
tuned = {"shape": SHAPE, "top": TOP, "normalize": False, "padding": 1}
CASES = {
    "aggregate, its own grid": ("aggregate", {"shape": SHAPE}),
    "aggregate, 2^20 points (first within 0.01%)": ("aggregate", {**tuned, "log2": 20}),
    "aggregate, 2^22 points (most accurate)": ("aggregate", {**tuned, "log2": 22, "padding": 2}),
    "gemact, shape 2.921 (it uses 2)": ("gemact", {"shape": SHAPE, "log2": 18, "top": 6e8}),
    # No setting gives gemact this portfolio. Its grid is tuned on the nearest one that it can hold.
    "gemact, shape 3, 2^13 points": ("gemact", {"shape": 3, "log2": 13, "top": TOP}),
    "gemact, shape 3, 2^16 points": ("gemact", {"shape": 3, "log2": 16, "top": TOP}),
    "gemact, shape 3, 2^20 points (least grid error)": (
        "gemact",
        {"shape": 3, "log2": 20, "top": TOP},
    ),
}


def errors(quantiles, shape):
    sf = partial(references["inverted_sf"], 3049.2, shape, references["lognormal_gap"](7.897))
    truth = [references["quantile"](sf, *point) for point in [(0.99, 8800), (0.999, 12_000)]]
    return " | ".join(f"{error:+.1e}" for error in np.divide(quantiles, truth) / 29_966 - 1)


ours, quantiles = best_of(20, lambda: ExactDistribution(CompoundLoss()).ppf([0.99, 0.999]))
answers = dict(zip(CASES, ask_peer("peer_losses.py", list(CASES.values())), strict=True))
print("| Setting | Seconds | Times ours | Error at 99% | Error at 99.9% |\n|:--|--:|--:|--:|--:|")
for name, (seconds, found) in {"bankcapital, no settings": (ours, quantiles), **answers}.items():
    print(f"| {name} | {seconds:.4f} | {seconds / ours:.1f} | {errors(found, SHAPE)} |")
print("\nThe part of gemact's error that is its grid's, against the answer for a shape of 3:")
for name, (_, settings) in CASES.items():
    if settings["shape"] == 3:
        print(f"{name}: {errors(answers[name][1], 3)}")
