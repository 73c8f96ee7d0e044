"""What a result rests on, in words: its rules, its assumptions and its method."""

from collections.abc import Iterator

from facloc.core.assumptions import Growth, Link, NewLink, UnitChange
from facloc.core.region import Region
from facloc.core.text import Language, text
from facloc.models.presenter import presenter_of
from facloc.models.rules import LongestTrip
from facloc.present.families.levels import level_name
from facloc.present.plots import plot_phrase
from facloc.present.table import Column, Table
from facloc.present.zones import rule_sentences
from facloc.regions.build import demand_of
from facloc.regions.need_values import need_caution, need_sentences
from facloc.regions.priority import priority_sentences
from facloc.regions.supply import supply_sentence
from facloc.regions.units import supply_today
from facloc.studies.outcome import Dataset, Outcome

_PHASES = {
    "primal-dual": text("Greedy plan and swaps, against dual ascent"),
    "lagrangean": text("Lagrangean bound"),
    "swaps": text("First plan, improved by swaps"),
    "three-p-medians": text("Three p-medians"),
    "genetic": text("Genetic algorithm"),
    "surrogate": text("Surrogate bound"),
    "mexclp": text("The plan of expected cover"),
    "annealing": text("Annealing"),
    "vertex-substitution": text("Vertex substitution"),
    "greedy": text("Greedy addition"),
    "maranzana": text("Maranzana's alternation"),
    "double-swaps": text("Single and double swaps"),
    "reduction": text("Reduction tests"),
    "add": text("Reduction tests with ADD"),
    "drop": text("Reduction tests with DROP"),
    "dual-ascent": text("Dual ascent"),
    "period-by-period": text("Period by period"),
    "static-bounds": text("Each period's best, as a bound"),
    "dynamic-programme": text("Dynamic programme"),
    "uncapacitated": text("The plan without capacities"),
    "districts": text("District by district"),
    "cliques": text("Clique bound"),
    "first-schedule": text("First schedule"),
    "relaxation": text("Relaxation bound"),
    "mip": text("Integer programme"),
    "branch-and-bound": text("Branch and bound"),
}


def rules(outcome: Outcome, tr: Language) -> Iterator[str]:
    model, problem = outcome.scenario.model, outcome.dataset.problem
    yield tr("Aim: {model}.", model=presenter_of(model).title)
    yield from map(
        tr.say, (*presenter_of(model).settings(), *presenter_of(model).cautions(problem))
    )
    yield from (pin_phrase(outcome, site, size, tr) for site, size in model.pins.items())
    yield from (tr.say(rule.words(problem)) for rule in model.all_rules)


def pin_phrase(outcome: Outcome, site: str, size: int, tr: Language) -> str:
    held = tr.say(presenter_of(outcome.scenario.model).changes.pinned(size))
    if outcome.scenario.model.top_level > 1:
        held = level_name(outcome.dataset.problem, size, tr, top=outcome.scenario.model.top_level)
    name = outcome.dataset.region.names.get(site, site)
    return tr("{site} is held at: {level}.", site=name, level=held)


def supply(dataset: Dataset, tr: Language) -> str:
    return supply_sentence(dataset.region, dataset.assumptions, tr)


def assumptions(dataset: Dataset, tr: Language) -> Iterator[str]:
    region, assumed = dataset.region, dataset.assumptions
    if assumed.need:
        yield " ".join(need_sentences(region, assumed.need, tr))
    else:
        yield tr("Demand: {demand}.", demand=tr.pick(demand_of(region, assumed).label))
    yield from filter(None, [supply(dataset, tr)])
    yield from (growth_phrase(region, growth, tr) for growth in assumed.growth)
    yield from (link_phrase(region, link, tr) for link in assumed.closed_links + assumed.new_links)
    yield from (unit_phrase(dataset, change, tr) for change in assumed.units)
    for site, count in assumed.vehicles:
        yield tr("Vehicles today at {site}: {count}.", site=region.names[site], count=count)
    yield from (plot_phrase(region, plot, tr) for plot in assumed.plots)
    yield from rule_sentences(dataset, tr)
    yield from map(tr.say, priority_sentences(region, assumed.priority))


def caution(outcome: Outcome, tr: Language) -> str:
    """The line under every headline."""
    of_the_model = map(
        tr.say, presenter_of(outcome.scenario.model).cautions(outcome.dataset.problem)
    )
    problem, limits = outcome.dataset.problem, _trip_limit(outcome, tr)
    borders = (tr.say(rule.words(problem)) for rule in outcome.measure.model.trip_rules)
    return " ".join([*borders, data_caution(outcome.dataset, tr), *of_the_model, *limits])


def _trip_limit(outcome: Outcome, tr: Language) -> Iterator[str]:
    if (limit := outcome.scenario.model.longest_trip) is not None:
        yield tr.say(LongestTrip(limit=limit).words(outcome.dataset.problem))


def data_caution(dataset: Dataset, tr: Language) -> str:
    region, assumed = dataset.region, dataset.assumptions
    cautions = (
        region.about.caution,
        demand_of(region, assumed).caution,
        region.about.today_caution,
    )
    weighted = map(tr.say, priority_sentences(region, assumed.priority))
    parts = [*weighted, *map(tr.pick, cautions), *rule_sentences(dataset, tr)]
    if assumed.need:
        parts.insert(0, need_caution(region, assumed.need, tr))
        if names := supply_today(region, assumed).unknown:
            parts.append(tr("The supply of {names} is not known, and counts as none.", names=names))
    if assumed.growth:
        parts.append(tr("Demand is changed by assumption."))
    if assumed.closed_links or assumed.new_links:
        parts.append(tr("Roads are changed by assumption."))
    if assumed.plots:
        parts.append(tr("Travel to plots of land is an estimate."))
    if assumed.units or assumed.vehicles:
        parts.append(tr("Today's units are changed by the planner."))
    return " ".join(filter(None, parts))


def unit_label(region: Region, name: str, site: str) -> str:
    return name if name == region.names[site] else f"{name} ({region.names[site]})"


def unit_phrase(dataset: Dataset, change: UnitChange, tr: Language) -> str:
    region, service = dataset.region, dataset.region.service
    unit = unit_label(region, change.name, change.site)
    if not change.level:
        return tr("Unit removed: {unit}.", unit=unit)
    parts = [level_name(dataset.problem, change.level, tr)]
    if service and not region.has_levels and change.level == 1:
        parts = [tr.pick(service.label)]
    if change.count is not None:
        parts.append(tr.counted("{count} unit", "{count} units", change.count))
    if service and change.supply is not None:
        parts.append(f"{tr.number(change.supply)} {tr.pick(service.supply)}")
    level = ", ".join(parts)
    if change.row is None:
        return tr("Unit added: {unit}, {level}.", unit=unit, level=level)
    return tr("Unit corrected: {unit}, {level}.", unit=unit, level=level)


def growth_phrase(region: Region, growth: Growth, tr: Language) -> str:
    change = tr.percent(growth.percent / 100, 0 if growth.percent % 1 == 0 else 1, signed=True)
    if growth.label is None:
        return tr("Demand {change} everywhere.", change=change)
    if growth.group in region.groups:
        where = f"{growth.label} ({tr.pick(region.groups[growth.group].label)})"
    else:
        where = region.names.get(growth.label, growth.label)
    return tr("Demand {change} in {where}.", change=change, where=where)


def point_name(region: Region, point: str, tr: Language) -> str:
    name = region.names.get(point, point)
    return tr("a junction near {name}", name=name) if point in region.roads.junctions.id else name


def link_phrase(region: Region, link: Link, tr: Language) -> str:
    ends = {"start": point_name(region, link.start, tr), "end": point_name(region, link.end, tr)}
    if isinstance(link, NewLink):
        length, unit = (link.minutes or 0, "min") if link.km is None else (link.km, "km")
        return tr("New link: {start} to {end}, {length} {unit}.", length=length, unit=unit, **ends)
    return tr("Closed link: {start} to {end}.", **ends)


def phases_note(tr: Language) -> str:
    return tr(
        "The bound is a value that no plan can beat. Once the best plan reaches it, the plan is "
        "proven best and the later phases are not needed."
    )


def phases_table(outcome: Outcome, tr: Language) -> Table:
    result = outcome.scenario.result
    phases = result.phases if result else ()
    unit = presenter_of(outcome.scenario.model).objective_unit(outcome.dataset.problem)
    decimals = 2 * any((one.objective or 0) < 1000 for one in phases)
    names = [tr.say(_PHASES[one.name]) if one.name in _PHASES else one.name for one in phases]
    return Table(
        tr("How it was solved"),
        Column(tr("Phase"), names),
        Column(tr("Best plan ({unit})", unit=unit), [one.objective for one in phases], decimals),
        Column(tr("Bound ({unit})", unit=unit), [one.bound for one in phases], decimals),
        Column(tr("Gap"), [one.gap for one in phases], 3, percent=True),
        Column(tr("Seconds"), [one.seconds for one in phases], 3),
    )
