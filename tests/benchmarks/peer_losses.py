"""The 99% and 99.9% points of the default portfolio, by aggregate and gemact at given settings."""

import json
import logging
import math
import sys

import aggregate
import gemact
from timing import best_of

logging.disable(logging.CRITICAL)
COUNT, MEAN, CV = 3049.2, 29_966, 7.897


def by_aggregate(shape, log2=16, top=0, **options):
    model = aggregate.Aggregate(
        "portfolio",
        exp_en=COUNT,
        sev_name="lognorm",
        sev_mean=MEAN,
        sev_cv=CV,
        freq_name="gamma",
        freq_a=shape**-0.5,
    )
    model.update(log2=log2, bs=top / 2**log2, **options)
    return [float(model.q(level)) for level in (0.99, 0.999)]


def by_gemact(shape, log2, top):
    sigma, points = math.sqrt(math.log1p(CV**2)), 2**log2
    sizes = {"shape": sigma, "scale": MEAN * math.exp(-(sigma**2) / 2)}
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="nbinom", par={"n": shape, "p": shape / (shape + COUNT)}),
        severity=gemact.Severity(dist="lognormal", par=sizes),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        n_aggr_dist_nodes=points,
        n_sev_discr_nodes=points,
        sev_discr_step=top / points,
        tilt=True,
        tilt_value=12 / points,
    )
    return model.ppf([0.99, 0.999]).tolist()


def timed(peer, settings):
    repeats = 1 if settings.get("log2", 16) > 20 else 5
    return best_of(
        repeats, lambda: {"aggregate": by_aggregate, "gemact": by_gemact}[peer](**settings)
    )


print(json.dumps([timed(*case) for case in json.load(sys.stdin)]))
