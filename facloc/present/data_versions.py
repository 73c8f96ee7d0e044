"""The compared plans on each version of their data, such as last month's and this one's."""

from collections.abc import Iterator
from contextlib import suppress

from facloc.analysis import columns
from facloc.analysis.measure import Measure
from facloc.core.errors import InputError
from facloc.core.text import Language
from facloc.present.comparison import Comparison
from facloc.present.table import Column, Form, Table
from facloc.regions.build import demand_of, problem_for
from facloc.studies.outcome import Dataset, Outcome

_USUAL_FIGURES = ("covered_share", "mean_travel", "unserved", "over_capacity")


def on_each_version(comparison: Comparison) -> Table | None:
    """A column for each plan, and for each figure a row for each version. None with only one.

    Only the data differs from row to row: the aim and the assumptions are the comparison's.
    Figures that the data does not change are left to the summary.
    """
    tr, versions = comparison.tr, dict(_versions(comparison))
    if len(versions) < 2:
        return None
    found = {
        name: [
            {} if one is None else columns.figures(one, None, None, tr)
            for one in _measures(comparison, basis)
        ]
        for name, basis in versions.items()
    }
    shown = columns.figures(comparison.basis.measure, None, None, tr)
    own = (metric.attribute(tr).key for metric in comparison.basis.measure.metrics)
    rows: list[tuple[str, str, Form | None, list[object]]] = []
    for key in dict.fromkeys(key for key in ("demand", *_USUAL_FIGURES, *own) if key in shown):
        cells = {
            name: [one[key].values[0] if key in one else None for one in by_plan]
            for name, by_plan in found.items()
        }
        if key == "mean_travel" or len(set(map(tuple, cells.values()))) > 1:
            rows += [(shown[key].label, name, shown[key].form, cells[name]) for name in cells]
    labels, names, forms, values = zip(*rows, strict=True)
    return Table(
        tr("On old and new data"),
        Column(tr("Figure"), labels),
        Column(tr("Data"), names),
        *(
            Column(entry.name, column, forms=forms)
            for entry, column in zip(comparison.entries, zip(*values, strict=True), strict=True)
        ),
    )


def _versions(comparison: Comparison) -> Iterator[tuple[str, Outcome]]:
    """The basis on each of them, by its name."""
    basis, tr = comparison.basis, comparison.tr
    here, problem = basis.dataset.region, basis.dataset.problem
    versions: dict[str, tuple[Outcome, Dataset]] = {}
    for own in comparison.originals:
        region = own.dataset.region.without_plots
        if region.places.id == here.places.id and region.roads.unit == problem.travel_unit:
            assumed = basis.dataset.assumptions.replace(demand=own.dataset.assumptions.demand)
            with suppress(InputError):  # an assumption may name what that version lacks
                problem_for(region, assumed)
                versions.setdefault(region.digest, (own, Dataset(region, assumed)))
    labels = [_demand_label(data, tr) for _, data in versions.values()]
    for label, (own, data) in zip(labels, versions.values(), strict=True):
        name = label if labels.count(label) == 1 else tr("That of “{name}”", name=own.scenario.name)
        yield name, Outcome(basis.scenario, data)


def _demand_label(data: Dataset, tr: Language) -> str:
    return tr.pick(demand_of(data.region, data.assumptions).label)


def _measures(comparison: Comparison, basis: Outcome) -> Iterator[Measure | None]:
    """By entry; None for a plan with a site that this version lacks."""
    if comparison.basis.today:
        yield basis.today
    for own in comparison.originals:
        try:
            yield own.like(basis).measure
        except InputError:
            yield None
