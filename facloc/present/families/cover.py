"""Tables of the covering models."""

import numpy as np

from facloc.analysis import columns
from facloc.analysis.sensitivity import Sensitivity
from facloc.core.text import Language
from facloc.models.presenter import presenter_of
from facloc.present.table import Column, Table
from facloc.present.wording import gap_label
from facloc.studies.outcome import Outcome


def uncovered_table(outcome: Outcome, tr: Language) -> Table:
    """The places left out, the largest first."""
    measure, cover = outcome.measure, outcome.measure.cover
    found = columns.places(measure, None, tr)
    missed = measure.demand * (cover.shortfall > 0 if cover else 0)
    if "uncovered" in found:
        missed = np.array(found["uncovered"].values)
    rows = [row for row in np.argsort(-missed, kind="stable") if missed[row]]
    in_part = "cover" in found and "table" in found["share"].outputs
    return Table(
        tr("Not covered"),
        found["name"].take(rows),
        Column(tr("Demand"), missed[rows].tolist(), measure.problem.demand_decimals),
        *([found["cover"].for_readers.take(rows, tr("Why"))] if in_part else []),
        found["site"].for_readers.take(rows),
        found["travel"].take(rows),
    )


def radius_table(found: Sensitivity, outcome: Outcome, tr: Language) -> Table:
    problem, model, trials = outcome.dataset.problem, outcome.scenario.model, found.trials
    series = {tr("Best for that value"): [one.best.objective for one in trials]}
    if model.maximises:  # a plan's number of sites does not depend on the radius
        today, own = [one.today for one in trials], [one.plan for one in trials]
        series = {tr("Today"): today, tr("This plan"): own} | series
    divisor = presenter_of(model).objective_scale(problem)[1]
    return Table(
        tr("By radius"),
        Column(tr("Radius ({unit})", unit=problem.travel_unit), [one.value for one in trials], 1),
        *(Column(name, [x and x / divisor for x in row], 1) for name, row in series.items()),
        Column(
            tr("Proof"),
            [gap_label(one.best.gap, tr) if one.best.plan else tr("no plan") for one in trials],
        ),
    )
