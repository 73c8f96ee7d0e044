"""Each site's load beside its capacity."""

import math
from collections import defaultdict

from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.models.capacitated.models import Capacitated
from facloc.present.table import Column, Table

FULL = 0.995  # what a tip shows as 100%


def capacities(measure: Measure) -> dict[str, float]:
    """By open site; empty for a model without capacities."""
    if not isinstance(measure.model, Capacitated):
        return {}
    return measure.model.allocation(measure.problem, measure.plan).capacity


def uses(measure: Measure) -> dict[str, float]:
    """Load as a share of capacity. It is above 1 only where the model finds an overload."""
    if not isinstance(measure.model, Capacitated):
        return {}
    found = measure.model.allocation(measure.problem, measure.plan)
    shares = {
        site: found.load[site] / capacity if capacity else math.inf
        for site, capacity in found.capacity.items()
        if math.isfinite(capacity)
    }
    return {site: x if site in found.overload else min(1.0, x) for site, x in shares.items()}


def capacity_columns(
    measure: Measure, today: Measure | None, sites: list[str], tr: Language
) -> list[Column]:
    if not isinstance(measure.model, Capacitated):
        return []
    capacity = (capacities(today) if today else {}) | capacities(measure)
    shares = [(tr("In use today"), uses(today))] if today else []
    return [
        Column(tr("Capacity"), [*map(capacity.get, sites)], measure.problem.demand_decimals),
        *(
            Column(label, [*map(use.get, sites)], 1, percent=True)
            for label, use in (*shares, (tr("In use"), uses(measure)))
        ),
    ]


def load_table(measure: Measure, tr: Language) -> Table:
    """The open sites, the fullest first."""
    use, decimals = uses(measure), measure.problem.demand_decimals
    sites = sorted(measure.plan.open, key=lambda site: (-use.get(site, 0), -measure.load[site]))
    load, capacity = [measure.load[site] for site in sites], capacities(measure)
    return Table(
        tr("Load and capacity"),
        Column(tr("Site"), measure.problem.names_of(sites)),
        Column(tr("Load"), load, decimals),
        *capacity_columns(measure, None, sites, tr),
        Column(tr("Room left"), [capacity[site] - measure.load[site] for site in sites], decimals),
    )


def load_sentence(measure: Measure, tr: Language) -> str:
    use = uses(measure)
    room = sum(capacities(measure)[site] for site in use)
    return tr(
        "Sites that are full or over capacity: {full} of {count}. In all, {use:.0%} of the "
        "capacity is in use.",
        full=sum(share >= FULL for share in use.values()),
        count=len(measure.plan.open),
        use=sum(measure.load[site] for site in use) / (room or 1),
    )


def divisions(measure: Measure, tr: Language) -> list[str]:
    """By place, its sites with the share of each, the largest first; empty where it has one."""
    words, parts = [""] * len(measure.demand), measure.trips.parts
    if parts is None:
        return words
    names, by_row = measure.problem.names_of(parts.site), defaultdict(list)
    for row, name, amount in zip(parts.row.tolist(), names, parts.amount.tolist(), strict=True):
        by_row[row].append((amount / measure.demand[row], name))
    for row, shares in by_row.items():
        if len(shares) > 1:
            listed = (f"{name} {tr.percent(share)}" for share, name in sorted(shares, reverse=True))
            words[row] = "; ".join(listed)
    return words
