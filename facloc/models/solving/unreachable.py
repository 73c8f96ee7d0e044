"""The answer where some places can reach no site that the rules allow."""

import math

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.search import Answer
from facloc.models.solving.view import View


def beyond_longest_trip(view: View, usable: Flags) -> Answer | None:
    """Where there is a longest trip, and some place has none of these sites within it."""
    if view.longest_trip is None:
        return None
    return out_of_reach(view, view.shortest(usable))


def out_of_reach(view: View, shortest: Floats) -> Answer | None:
    """`shortest` is the trip from each place to its nearest allowed site."""
    problem, rows, limit = view.problem, view.rows, view.longest_trip
    if (stranded := np.isinf(shortest)).any():
        ids, who = left_out(problem, rows[stranded])
        reason = text(
            "No allowed site can be reached from {names} (demand {people}). Add a site or a route "
            "there, lift a ban, or set that demand to zero to plan for the rest.",
            **who,
        )
        return Answer(reason=reason, unserved=ids)
    if limit is not None and (too_far := shortest > limit).any():
        ids, who = left_out(problem, rows[too_far])
        reason = text(
            "No allowed site is within {limit} {unit} of {names} (demand {people}). Allow trips "
            "of {enough} {unit} or more, or lift a ban.",
            limit=limit,
            enough=math.ceil(shortest.max() * 10) / 10,
            unit=problem.travel_unit,
            **who,
        )
        return Answer(reason=reason, unserved=ids)
    return None


def left_out(problem: Problem, rows: Positions) -> tuple[tuple[str, ...], dict[str, object]]:
    """The places' ids, and their `names` and `people` for a message."""
    names = [problem.place_names[row] for row in rows]
    ids = tuple(problem.place_ids[row] for row in rows)
    return ids, {"names": names, "people": problem.demand[rows].sum()}
