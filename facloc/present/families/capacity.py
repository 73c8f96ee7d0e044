"""Each site's load beside its capacity."""

from collections.abc import Iterator
from typing import NamedTuple

from facloc.analysis import columns
from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.present.table import Column, Table
from facloc.studies.outcome import Outcome

FULL = 0.995  # what a tip shows as 100%


class SiteLoad(NamedTuple):
    """An open site's load. `use` is None where its capacity has no limit."""

    site: str
    name: str
    load: float
    capacity: float
    use: float | None


def fullest_first(measure: Measure, tr: Language) -> list[SiteLoad]:
    found = columns.sites(measure, None, tr)
    sites = map(SiteLoad, measure.plan.open, *(found[key].values for key in SiteLoad._fields[1:]))
    return sorted(sites, key=lambda one: (-(one.use or 0), -one.load))


def load_table(measure: Measure, tr: Language) -> Table:
    sites, decimals = fullest_first(measure, tr), measure.problem.demand_decimals
    return Table(
        tr("Load and capacity"),
        Column(tr("Site"), [one.name for one in sites]),
        Column(tr("Load"), [one.load for one in sites], decimals),
        Column(tr("Capacity"), [one.capacity for one in sites], decimals),
        Column(tr("In use"), [one.use for one in sites], 1, percent=True),
        Column(tr("Room left"), [one.capacity - one.load for one in sites], decimals),
    )


def load_sentence(measure: Measure, tr: Language) -> str:
    limited = [one for one in fullest_first(measure, tr) if one.use is not None]
    return tr(
        "Sites that are full or over capacity: {full} of {count}. In all, {use:.0%} of the "
        "capacity is in use.",
        full=sum((one.use or 0) >= FULL for one in limited),
        count=len(measure.plan.open),
        use=sum(one.load for one in limited) / (sum(one.capacity for one in limited) or 1),
    )


def overloads(outcome: Outcome, who: str, tr: Language) -> Iterator[str]:
    """Beside the average trip, which an overload flatters."""

    def excess(measure: Measure | None) -> str:
        amount = sum((measure.overload or {}).values()) if measure else 0
        return tr.number(amount, outcome.dataset.problem.demand_decimals) if amount else ""

    before, after = excess(outcome.today), excess(outcome.measure)
    values = {"before": before, "after": after, "who": who}
    if before and after:
        yield tr(
            "Sites are over capacity by {before} {who} today, and {after} in this plan.", **values
        )
    elif before:
        yield tr("Today's sites are over capacity by {before} {who}; this plan has room.", **values)
    elif after:
        yield tr("This plan is over capacity by {after} {who}.", **values)
