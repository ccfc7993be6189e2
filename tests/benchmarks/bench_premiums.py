"""100,000 deposit insurance premiums, with every input different from one to the next."""

import numpy as np
from timing import ask_peer, best_of

from bankcapital import deposit_insurance as di

ranges = [(0.02, 0.2), (0.03, 0.25), (0.9, 1), (0.5, 2), (0.1, 1), (1.02, 1.4)]
cases = np.random.default_rng(1).uniform(*np.transpose(ranges), size=(100_000, 6))
columns = cases.T.copy()
ours, premiums = best_of(5, lambda: di.premium(di.InsuredBank(*columns[:5]), columns[5]))
theirs, peer = ask_peer("peer_quantlib.py", cases.tolist())
print(f"bankcapital {ours:.3f} s, QuantLib {theirs:.3f} s: {theirs / ours:.1f} times as fast")
print(f"largest difference {abs(premiums - peer).max():.1e} of deposits")
