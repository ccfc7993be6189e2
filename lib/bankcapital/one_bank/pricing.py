"""From the capital to the prices that pay for it, and to what the owners then earn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bankcapital import cash_flow_at_risk, economic_capital, equalisation, losses
from bankcapital.checks import number
from bankcapital.one_bank.bank import Bank
from bankcapital.one_bank.costs import costs
from bankcapital.sampling import Estimate, path_count

_MAX_PATHS = 500_000


def loading(bank: Bank, capital_ratio: float) -> float:
    """Iannizzotto's loading on the expected loss that pays for this capital, year by year.

    >>> round(loading(Bank(), 0.10), 3)
    0.731
    """
    terms = bank.yearly_loss(), bank.safe_rate, bank.capital_rate
    return equalisation.loading_mean(
        equalisation.Scheme(*terms, years=1, initial_reserve=capital_ratio)
    )


def rates(bank: Bank) -> cash_flow_at_risk.Pricing:
    """Voloshyn's rates for a steady book, with the borrowers' part of the costs priced in.

    >>> round(rates(Bank()).loan_rate, 4)
    0.0626
    """
    deposits = 1 - bank.capital_ratio
    passed_on = float(costs(bank, bank.capital_ratio).borrowers)
    plan = cash_flow_at_risk.Plan(
        return_on_equity=bank.safe_rate,
        capital=bank.capital_ratio,
        operating_costs=bank.operating_cost_rate + passed_on,
        common_losses=bank.common_loss_rate,
        guaranteed_deposit_rate=bank.safe_rate,
        loans_start=1,
        loans_end=1,
        loans_at_risk=bank.expected_loss,
        deposits_start=deposits,
        deposits_end=deposits,
        deposits_at_risk=bank.deposit_run_off * deposits,
    )
    return cash_flow_at_risk.price(plan, warn=False)


def planned_return(bank: Bank) -> float:
    """The return on Tier 1 after tax in a year of average losses, once the owners bear their part.

    >>> round(planned_return(Bank()), 4)
    0.0804
    """
    tier1 = (1 - bank.tier2_share) * bank.capital_ratio
    borne = float(costs(bank, bank.capital_ratio).owners)
    return bank.cost_of_equity - (1 - bank.tax_rate) * borne / tier1


class Gearing(NamedTuple):
    """One Tier 2 share: Porteous's economic capital, and the return on the Tier 1 actually held."""

    tier2_share: float
    economic_capital: Estimate
    returns: economic_capital.Returns


def gearing(bank: Bank, tier2_shares: Sequence[float], *, paths: int, seed: int) -> list[Gearing]:
    """What other Tier 2 shares would do, with the bank's prices and total capital as they are.

    >>> plain, geared = gearing(Bank(), [0, 0.5], paths=5000, seed=1)
    >>> [round(case.returns.value("median"), 2) for case in (plain, geared)]
    [0.08, 0.11]
    """
    number("tier2_share", tier2_shares, at_least=0, below=1)
    cost = costs(bank, bank.capital_ratio)
    paths = path_count(paths, _MAX_PATHS)
    lost = losses.simulate_losses(bank.yearly_loss(), paths, seed, bank.horizon_years).T
    # Prices bring in the expected loss and the cost of capital, less what the owners absorb.
    profits = np.vstack([np.zeros(paths), bank.expected_loss - lost + cost.capital - cost.owners])
    yearly = np.sign(np.arange(len(profits)))[:, None]

    def firm(charge: float) -> economic_capital.Projection:
        coupon = bank.safe_rate + bank.tier2_spread
        net = profits - charge * yearly
        return economic_capital.Projection(net, bank.safe_rate, coupon, bank.tax_rate, 1)

    needs = economic_capital.assess_gearing(
        firm(0), tier2_shares, 1 - bank.ruin_probability, standard_errors=False
    )
    cases = []
    for share, need in zip(tier2_shares, needs, strict=True):
        tier2 = share * bank.capital_ratio
        geared = firm(tier2 * bank.tier2_spread)
        returns = economic_capital.returns_on(geared, bank.capital_ratio - tier2)
        cases.append(Gearing(share, need.capital[0], returns))
    return cases
