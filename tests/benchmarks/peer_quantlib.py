"""Lee's eq. 7 through QuantLib's normal distributions."""

import json
import sys
from math import log, sqrt

import QuantLib
from timing import best_of

normal = QuantLib.CumulativeNormalDistribution()


def premium(equity, sigma, rho, audit, grace, multiple):
    x, v, w = 1 / (1 - equity), sigma * sqrt(audit), sigma * sqrt(audit + grace)
    joint = QuantLib.BivariateCumulativeNormalDistributionWe04DP(v / w)
    d, a, k = log(rho / x) / v + v / 2, log(multiple / x) / v + v / 2, w / 2 - log(x) / w
    assets = normal(d - v) + joint(a - v, k - w) - joint(d - v, k - w)
    return normal(d) + joint(a, k) - joint(d, k) - x * assets


cases = json.load(sys.stdin)
print(json.dumps(best_of(5, lambda: [premium(*case) for case in cases])))
