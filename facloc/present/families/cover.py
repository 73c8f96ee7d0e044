"""Tables of the covering models."""

import numpy as np

from facloc.analysis.sensitivity import Sensitivity
from facloc.core.text import Language
from facloc.models.presenter import presenter_of
from facloc.present.families.levels import cover_labels
from facloc.present.plan_tables import used_sites
from facloc.present.table import Column, Table
from facloc.present.wording import gap_label
from facloc.studies.outcome import Outcome


def uncovered_table(outcome: Outcome, tr: Language) -> Table:
    """The places left out, the largest first."""
    measure, problem = outcome.measure, outcome.dataset.problem
    cover, labels = measure.cover, cover_labels(measure, tr)
    missed = measure.demand * (cover.shortfall > 0 if cover else 0)
    in_part = cover is not None and cover.chance is not None and len(cover.lacks) > 0
    if cover is not None and in_part:
        missed *= 1 - cover.share
    rows = [row for row in np.argsort(-missed, kind="stable") if missed[row]]
    nearest = used_sites(measure, tr)
    why = (
        [Column(tr("Why"), [labels[cover.shortfall[row]] for row in rows])]
        if cover and in_part
        else []
    )
    return Table(
        tr("Not covered"),
        Column(tr("Place"), [problem.place_names[row] for row in rows]),
        Column(tr("Demand"), missed[rows].tolist(), problem.demand_decimals),
        *why,
        Column(tr("Site"), [nearest[row] for row in rows]),
        Column(
            tr("Trip ({unit})", unit=problem.travel_unit), measure.trips.travel[rows].tolist(), 1
        ),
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
