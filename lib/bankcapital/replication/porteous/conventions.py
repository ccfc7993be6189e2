"""What the tables would be under the readings of the paper that we set aside."""

from typing import NamedTuple

from bankcapital import economic_capital as ec
from bankcapital.replication.judging import printed_rows
from bankcapital.replication.porteous.tables import SEED, studies
from bankcapital.sampling import Estimate


class Alternative(NamedTuple):
    """Another reading, the printed cell that tells it from ours, and that cell under each."""

    reading: str
    cell: str
    printed: float
    ours: Estimate | None
    other: Estimate | float | None


def smaller_study(
    firm: ec.MortgageBank | ec.AnnuityFirm, markets: ec.Markets | None = None, *shares: float
) -> ec.Study:
    """Capital in cash, on the first paths of the full study."""
    paths = 10_000 if isinstance(firm, ec.MortgageBank) else 2_000
    cases = {"cash": shares or (0.0,)}
    return ec.study(firm, markets, cases, paths=paths, seed=SEED, pillar1_allocations=["cash"])


def alternatives() -> list[Alternative]:
    """Each changes one convention. All the cells are from Tables 4 and 5."""
    rows = {(r["table"], r["capital"]): r for r in printed_rows("economic-capital")}

    def against(
        reading: str, firm: str, capital: str, statistic: str, other: Estimate | float | None
    ) -> Alternative:
        ours, table = studies(firm)["after_tax"], "4" if firm == "bank" else "5"
        if capital == "pillar1":
            returns, label = ours.pillar1_returns["cash"], "Pillar 1"
        else:
            returns, label = ours["cash", float(capital)].returns, f"{float(capital):.0%} Tier 2"
        cell = f"{firm.capitalize()}, {label}, {'deviation' if statistic == 'sd' else statistic}"
        printed = float(rows[table, capital][statistic])
        return Alternative(reading, cell, printed, returns.estimate(statistic), other)

    def mean(found: ec.Study) -> Estimate | None:
        return found["cash", 0].returns.estimate("mean")

    yearly = {name: row.persistence ** (1 / 12) for name, row in ec.VARIABLES.items()}
    slow = smaller_study(ec.MortgageBank(), ec.Markets(ec.Economy(persistences=yearly)))
    net = smaller_study(ec.MortgageBank(income_net_of_discount=True)).pillar1_returns["cash"]
    compound, flat = (
        smaller_study(ec.AnnuityFirm(mortality_improvement=reading))
        for reading in ("compound", "flat")
    )
    counted = studies("bank")["after_tax"]["cash", 1].returns.estimate("mean_with_lost")
    bank, annuity = (studies(firm)["pre_tax"] for firm in ("bank", "annuity"))
    before_tax = "Discounting before tax"
    return [
        against("The βs are yearly", "bank", "0.0", "mean", mean(slow)),
        against("Income after the discount", "bank", "pillar1", "mean", net.estimate("mean")),
        against("Lost paths count as −100%", "bank", "1.0", "mean", counted),
        against(before_tax, "bank", "0.0", "mean", bank["cash", 0].returns.value("mean")),
        against(before_tax, "annuity", "1.0", "sd", annuity["cash", 1].returns.value("sd")),
        against("Improvement compounds", "annuity", "0.0", "mean", mean(compound)),
        against("Improvement is flat", "annuity", "0.0", "mean", mean(flat)),
    ]
