"""Today's supply of a region's service, set against the demand."""

from facloc.core.assumptions import Assumptions
from facloc.core.region import Region
from facloc.core.text import Language, counted
from facloc.regions.build import demand_of
from facloc.regions.units import FACILITIES, supply_today, units_of

_BASES = (1000, 100_000, 1_000_000)
# Under 1, so that every state quotes neonatal beds per 1,000, and adult ICU beds per 100,000.
_LEAST_RATE = 0.7


def rate_base(supply: float, people: float) -> int:
    """The round number of people for which a supply is quoted."""
    return next((base for base in _BASES if supply * base >= _LEAST_RATE * people), _BASES[-1])


def supply_sentence(region: Region, assumptions: Assumptions, tr: Language) -> str:
    """Of a service with levels, it tells the top one. Empty unless it or a file gives a supply."""
    if (service := region.service) is None:
        return _of_own_list(region, assumptions, tr) if region.about.read else ""
    units = [unit for unit in units_of(region, assumptions) if unit.level >= len(region.levels)]
    demand = demand_of(region, assumptions.replace(calls_an_hour=None, need=None))
    people, noun = sum(demand.values), tr.pick(service.supply)
    shared = {"date": tr.pick(service.date), "people": people, "who": tr.pick(demand.unit)}
    if not units:
        return tr(
            "Today ({date}): no municipality here has this service, for {people:.0f} {who}.",
            **shared,
        )
    towns, count = len({unit.site for unit in units}), sum(unit.facilities for unit in units)
    where = counted("{count} municipality", "{count} municipalities", towns)
    if region.units.count or count > towns:
        where = counted("{count} unit in {where}", "{count} units in {where}", count, where=where)
    known = [unit.supply for unit in units if unit.supply is not None]
    if not (noun and known and people):
        return tr("Today ({date}): {where}, for {people:.0f} {who}.", where=where, **shared)
    supply = sum(known)
    base = rate_base(supply, people)
    sentence = tr(
        "Today ({date}): {supply:.0f} {noun} in {where}, for {people:.0f} {who}: {rate:.1f} per "
        "{base}.",
        supply=supply,
        noun=noun,
        where=where,
        rate=supply * base / people,
        base=base,
        **shared,
    )
    return _with_unknown(sentence, len(units) - len(known), tr)


def _of_own_list(region: Region, assumptions: Assumptions, tr: Language) -> str:
    offered = supply_today(region, assumptions)
    demand = demand_of(region, assumptions.replace(calls_an_hour=None, need=None))
    supply, people = sum(offered.by_site.values()), sum(demand.values)
    if offered.unit == FACILITIES or not (supply and people):
        return ""
    base = rate_base(supply, people)
    sentence = tr(
        "Today: {supply:.0f} {noun} at {where}, for {people:.0f} {who}: {rate:.1f} per {base}.",
        supply=supply,
        noun=tr.pick(offered.unit),
        where=counted("{count} site", "{count} sites", len(offered.by_site)),
        people=people,
        who=tr.pick(demand.unit),
        rate=supply * base / people,
        base=base,
    )
    return _with_unknown(sentence, len(offered.unknown), tr)


def _with_unknown(sentence: str, unknown: int, tr: Language) -> str:
    if unknown:
        sentence += " " + tr.counted(
            "The supply of {count} unit is not known.",
            "The supply of {count} units is not known.",
            unknown,
        )
    return sentence
