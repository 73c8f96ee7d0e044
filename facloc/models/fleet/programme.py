"""MEXCLP, AMEXCLP and both MALPs, in which a place is worth more with more vehicles in reach."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Positions
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.fleet.base import MOST_VEHICLES
from facloc.models.fleet.deployment import Deployments
from facloc.models.fleet.models import Counting
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.first_layout import first_layout
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.cover.most.solver import MostCover
from facloc.models.solving.unreachable import beyond_longest_trip


def exact(problem: Problem, model: Counting, search: Search) -> Answer:
    run = begin(Deployments(problem, model, search), model)
    return run if isinstance(run, Answer) else run.solve()


def begin(options: Deployments, model: Counting) -> MostCover | Answer:
    """The search for the model's best deployment, or the answer that there is none."""
    problem, view = options.problem, options.view
    if isinstance(count := _first(options, layout := Layout.of(view, (model.p,))), Answer):
        return count
    table = model.worths(problem, model.p)
    table = table[:, : max(2, int((table < table[:, -1:]).any(axis=0).sum()) + 1)]
    worth = np.broadcast_to(table, (len(problem.demand), table.shape[1]))[view.rows]
    reach = within(view, model.radius)
    coverage = Coverage.of(
        layout, [reach], worth * view.weight[:, np.newaxis], model.all_or_nothing
    )
    return MostCover(view, coverage, count, options.search, options.plan)


def _first(options: Deployments, layout: Layout) -> Positions | Answer:
    """A deployment like today's that keeps the rules, or the answer that there is none."""
    problem, limit = options.problem, options.view.longest_trip
    if (hopeless := beyond_longest_trip(options.view, options.view.high > 0)) is not None:
        return hopeless
    count, staying = first_layout(
        options.view, layout, Search() if limit is None else options.search
    )
    if count is not None:
        return count
    if options.view.quotas and staying == -math.inf:
        return Answer(reason=_against_quotas(options))
    reason = text(
        "With this fleet and these rules, no plan has a vehicle within {limit} {unit} of everyone. "
        "Add vehicles, or allow longer trips.",
        limit=limit or 0,
        unit=problem.travel_unit,
    )
    return Answer(reason=reason if staying == -math.inf else None)


def _against_quotas(options: Deployments) -> Text:
    view = options.view
    programme, placed, _ = Layout.of(replace(view, most=MOST_VEHICLES), (view.most,)).programme()
    programme.cost[placed], programme.at_most[0] = 1, MOST_VEHICLES
    if view.most + 0.5 < (least := programme.minimise(options.search).bound) < math.inf:
        return text(
            "With the limits on bases in each area, this takes at least {least} vehicles in all, "
            "not {count}. Add vehicles, or loosen those limits.",
            least=math.ceil(least - 1e-6),
            count=view.most,
        )
    return text(
        "No plan does what is asked within the limits on sites in each area. Loosen those "
        "limits, or another rule."
    )
