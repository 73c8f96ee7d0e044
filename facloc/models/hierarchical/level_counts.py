"""Whether the counts of each level fit the sites, with one facility a site."""

import itertools
from collections.abc import Iterator

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.hierarchical.levelled import Levelled
from facloc.models.solving.view import View

NO_PLAN_IN_QUOTAS = text(
    "With these counts and rules, no plan keeps the limits on sites in each area. Loosen those "
    "limits, or change the counts."
)


def lacking(problem: Problem, model: Levelled) -> Iterator[Text]:
    """The first reason why no plan fits.

    Each site allows a range of levels, so Hall's condition need only be checked on ranges.
    """
    view = model.view(problem)
    low, high = view.low, view.high
    spans = itertools.combinations_with_replacement(range(1, model.top_level + 1), 2)
    for first, last in sorted(spans, key=lambda span: span[0] - span[1]):
        found = misfit(
            " + ".join(model.count_fields[first - 1 : last]),
            sum(model.counts[first - 1 : last]),
            able=(low <= last) & (high >= first),
            bound=(low >= first) & (high <= last),
        )
        if (fault := next(found, None)) is not None:
            yield fault
            return
    if view.kept:
        needed = int((fewest_moves(view, model.counts) < view.today).sum())
        yield from over_the_cap(needed, view.moves)


def misfit(names: str, units: int, *, bound: Flags, able: Flags | None = None) -> Iterator[Text]:
    """`able` are the sites that may have one of these units, and `bound` those that must."""
    if able is not None and able.sum() < units:
        yield text(
            "The count {names} is {units}, but only {able} sites can take such a unit. Lower it "
            "to {able}, or loosen the rules.",
            names=names,
            units=units,
            able=able.sum(),
        ).on_page(
            text(
                "Too few sites can take these units. Ask for {excess} fewer, or loosen the rules.",
                excess=units - int(able.sum()),
            )
        )
    if bound.sum() > units:
        yield text(
            "The count {names} is {units}, but the rules keep {bound} such units. Raise it to "
            "{bound}, or loosen the rules.",
            names=names,
            units=units,
            bound=bound.sum(),
        ).on_page(
            text(
                "The rules keep more units than the plan has room for. Allow {excess} "
                "more, or loosen the rules.",
                excess=bound.sum() - units,
            )
        )


def over_the_cap(needed: int, cap: int) -> Iterator[Text]:
    if needed > cap:
        yield text(
            "These counts and rules close or lower at least {needed} of today's sites, but the "
            "cap on moves is {cap}. Raise it to {needed}, or change the counts.",
            needed=needed,
            cap=cap,
        ).on_page(
            text(
                "With these rules, {closures} of today's sites would have to close or go "
                "down a level, which is more than the question allows. Allow more change,"
                " or loosen the rules.",
                closures=needed,
            )
        )


def fewest_moves(view: View, counts: tuple[int, ...]) -> Positions:
    """Each site's level in a plan that fits the counts and moves least."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    slots = np.repeat(np.arange(1, len(counts) + 1), counts)[:, np.newaxis]
    # Against the site's being closed, which one that must be open cannot be.
    closed = np.where(view.low > 0, len(view.columns) + 2, view.today > 0)
    cost = np.where((view.low <= slots) & (slots <= view.high), slots < view.today, np.inf)
    levels = np.zeros_like(view.today)
    levels[linear_sum_assignment(cost - closed)[1]] = slots.ravel()
    return levels
